import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { zipSync } from 'fflate';
import { CannotCompare } from '../failure.mjs';
import { failureOf, run, succeed } from '../run.mjs';
import { withPortal } from './portal.mjs';

const COMPONENTS = `<component-set><components><component>
  <role>org.apache.maven.eventspy.EventSpy</role><role-hint>compare</role-hint><implementation>Confine</implementation>
</component></components></component-set>`;

/** Compiles Confine.java against the Maven that will load it, and gives the jar. */
async function buildExtension(maven, folder, options) {
  const about = await succeed(maven, ['--batch-mode', '--version'], options);
  const home = /^Maven home: (.*)$/m.exec(about)?.[1].trim();
  if (!home) throw new CannotCompare(`${about}\n${maven} --version does not name Maven's home.`);
  const javac = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin/javac') : 'javac';
  const source = join(import.meta.dirname, 'Confine.java');
  mkdirSync(folder);
  await succeed(javac, ['-proc:none', '-nowarn', '-cp', join(home, 'lib/*'), '-d', folder, source], options);
  const jar = join(folder, 'confine.jar');
  const entries = {
    'Confine.class': readFileSync(join(folder, 'Confine.class')),
    'META-INF/plexus/components.xml': Buffer.from(COMPONENTS),
  };
  writeFileSync(jar, zipSync(entries));
  return jar;
}

/** Runs the real deploy phase, with every known way out turned to `folder`. */
export async function publishWithMaven({ folder, scratch, profiles, buildArguments, ...options }) {
  const maven = existsSync(join(options.cwd, 'mvnw')) ? join(options.cwd, 'mvnw') : 'mvn';
  const reasonFile = join(scratch, 'reason.txt');
  const reason = () => (existsSync(reasonFile) ? readFileSync(reasonFile, 'utf8') : undefined);
  const common = [
    '--batch-mode',
    ...(profiles ? [`-P${profiles.join(',')}`] : []),
    ...buildArguments,
    // The Njord extension can divert a deploy, and publish it when the session ends.
    '-Dnjord.enabled=false',
    `-Dmaven.ext.class.path=${await buildExtension(maven, join(scratch, 'extension'), options)}`,
  ];
  const env = { ...options.env, COMPARE_REASON: reasonFile, COMPARE_FOLDER: pathToFileURL(folder).href };

  const probe = await run(maven, [...common, 'validate'], { ...options, env: { ...env, COMPARE_PROBE: 'true' } });
  if (reason() !== 'loaded') {
    throw new CannotCompare(`${probe.output}\nMaven did not load the extension that keeps it from uploading.`);
  }
  rmSync(reasonFile);

  const args = [...common, 'deploy'];
  const result = await withPortal(folder, (url) =>
    run(maven, args, { ...options, env: { ...env, COMPARE_PORTAL: url } }),
  );
  if (reason()) throw new CannotCompare(reason());
  if (result.code !== 0) throw failureOf(maven, args, result);
}
