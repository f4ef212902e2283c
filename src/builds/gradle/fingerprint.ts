import { createHash } from 'node:crypto';
import { createReadStream, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gradleHome, readPropertiesFile } from '../../config/gradle-properties.js';
import type { Context } from '../../core/context.js';
import { isFile, isFolder, isInside } from '../../core/paths.js';
import { digestOf } from '../../core/payload.js';
import { runProgram } from '../../core/run-program.js';

/** Under `src`, a folder called `build` is a package. */
const isOutput = (path: string): boolean =>
  /(^|\/)(\.git|\.gradle|\.kotlin|\.idea|\.cxx|\.deployer|node_modules)(\/|$)/.test(path) ||
  /(^|\/)build(\/|$)/.test(path.replace(/(^|\/)src\/.*/, ''));

/** Mending a refused password must not throw away what was built. */
export const isCredential = (name: string): boolean =>
  /password|passphrase|secret|token|user(name)?$|key(id)?$/i.test(name);

function filesUnder(root: string, prefix: string = ''): string[] {
  return readdirSync(join(root, prefix), { withFileTypes: true }).flatMap((entry) => {
    const path = prefix + entry.name;
    if (isOutput(path)) return [];
    return entry.isDirectory() ? filesUnder(root, `${path}/`) : [path];
  });
}

/** What git does not ignore; outside git, everything but build output. */
async function sourceFiles(root: string, context: Context): Promise<string[]> {
  const args = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  const listed = await runProgram('git', args, { cwd: root }, context).catch(() => undefined);
  if (listed?.exitCode !== 0 || listed.stdout.length === 0) return filesUnder(root);
  const paths = listed.stdout
    .toString()
    .split('\0')
    .filter((path) => path !== '' && !isOutput(path));
  // git lists a submodule as one entry.
  return paths.flatMap((path) => (isFolder(join(root, path)) ? filesUnder(root, path.replace(/\/?$/, '/')) : [path]));
}

/** Changes whenever the sources or the settings of a build do. Files in the `destinations` that we write to do not count. */
export async function fingerprintOf(
  root: string,
  settings: unknown,
  destinations: readonly string[],
  context: Context,
): Promise<string> {
  const variables = Object.entries(context.env).filter(
    ([name]) => name.startsWith('ORG_GRADLE_PROJECT_') && !isCredential(name),
  );
  const hash = createHash('sha256').update(JSON.stringify([settings, variables.sort()]));
  const sources = (await sourceFiles(root, context)).sort().map((path) => join(root, path));
  const outputs = destinations.filter((folder) => !isInside(root, folder));
  for (const file of sources.filter((path) => !outputs.some((folder) => isInside(path, folder)))) {
    if (isFile(file)) hash.update(`${file}\0${await digestOf(createReadStream(file), 'sha1')}\0`);
  }
  const home = readPropertiesFile(join(gradleHome(context), 'gradle.properties'));
  for (const [name, { value }] of home) if (!isCredential(name)) hash.update(`${name}\0${value}\0`);
  return hash.digest('hex');
}
