import { createHash, type Hash } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { mayRead } from '../core/confinement.js';
import type { Context } from '../core/context.js';
import { noneIfFailed } from '../core/diagnostics.js';
import { isFile, isFolder, isInside } from '../core/paths.js';
import { digestOf, fileBody } from '../core/payload.js';
import { Git } from '../git/git.js';

/** The files that a build is made from. */
export interface Sources {
  root: string;
  /** The names of the folders and files that the build writes. */
  outputNames: readonly string[];
  /** The folders that deployer writes to. */
  destinations: readonly string[];
}

const NEVER_SOURCES = /(^|\/)(\.git|\.gradle|\.kotlin|\.idea|\.cxx|\.deployer|node_modules)(\/|$)/;

/** These variables differ between two commands in one shell, or between two steps of one CI job. */
const VOLATILE_VARIABLES =
  /^(_|(OLD)?PWD|SHLVL|COLUMNS|LINES|(NO|FORCE)_COLOR|(TERM|TMUX|SSH_).*|GITHUB_(ACTION(_.*)?|OUTPUT|ENV|PATH|STATE|STEP_SUMMARY|RUN_ATTEMPT))$/;

/** Credentials are left out of every hash, so that correcting a password does not throw away what was built. */
export const isCredential = (name: string): boolean =>
  /password|passphrase|secret|token|user(name)?$|key(id)?$/i.test(name);

export const withoutCredentials = <T>(entries: Iterable<[string, T]>): [string, T][] =>
  [...entries].filter(([name]) => !isCredential(name));

function isOutput(path: string, { outputNames }: Sources): boolean {
  // Below a `src` folder, a name such as `build` is that of a package.
  const names = path.replace(/(^|\/)src\/.*/, '').split('/');
  return NEVER_SOURCES.test(path) || names.some((name) => outputNames.includes(name));
}

function filesUnder(prefix: string, sources: Sources): string[] {
  if (!mayRead(join(sources.root, prefix))) return [];
  return readdirSync(join(sources.root, prefix), { withFileTypes: true }).flatMap((entry) => {
    const path = prefix + entry.name;
    if (isOutput(path, sources)) return [];
    return entry.isDirectory() ? filesUnder(`${path}/`, sources) : [path];
  });
}

/** Returns an empty text if git is missing or the folder is no checkout. */
async function gitOutput(args: string[], cwd: string, context: Context): Promise<string> {
  const result = await new Git(cwd, context).attempt(args).catch(noneIfFailed);
  return result?.exitCode === 0 ? result.stdout.toString() : '';
}

/**
 * Lists the files that git does not ignore, or all files outside a checkout, without build output. The paths are
 * absolute and sorted.
 */
async function sourceFiles(sources: Sources, context: Context): Promise<string[]> {
  const { root, destinations } = sources;
  const listed = await gitOutput(['ls-files', '-z', '--cached', '--others', '--exclude-standard'], root, context);
  const paths = listed
    .split('\0')
    .filter((path) => path !== '' && !isOutput(path, sources))
    // git lists a submodule as one entry.
    .flatMap((path) => (isFolder(join(root, path)) ? filesUnder(path.replace(/\/?$/, '/'), sources) : [path]));
  const written = destinations.filter((folder) => !isInside(root, folder));
  return (listed === '' ? filesUnder('', sources) : paths)
    .sort()
    .map((path) => join(root, path))
    .filter((file) => !written.some((folder) => isInside(file, folder)) && isFile(file));
}

/** Gives a hash that changes whenever the settings or the sources of a build do. */
export async function hashSources(settings: unknown, sources: Sources, context: Context): Promise<Hash> {
  const hash = createHash('sha256').update(JSON.stringify(settings));
  for (const file of await sourceFiles(sources, context)) {
    const digest = mayRead(file) ? await digestOf(fileBody(file, statSync(file)).open(), 'sha1') : 'unread';
    hash.update(`${file}\0${digest}\0`);
  }
  return hash;
}

/** Hashes what else a build may take its version from: the commit, its tags and the environment. */
export async function hashSurroundings(root: string, context: Context): Promise<string> {
  const commit = await gitOutput(['log', '-1', '--format=%H %D', '--decorate-refs=refs/tags'], root, context);
  const variables = withoutCredentials(Object.entries(context.env)).filter(([name]) => !VOLATILE_VARIABLES.test(name));
  return createHash('sha256')
    .update(JSON.stringify([commit, variables.sort()]))
    .digest('hex');
}
