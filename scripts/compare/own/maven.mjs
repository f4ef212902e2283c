import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { CannotCompare } from '../failure.mjs';
import { run, succeed } from '../run.mjs';

const COMPONENTS = `<component-set><components><component>
  <role>org.apache.maven.eventspy.EventSpy</role><role-hint>compare</role-hint><implementation>Confine</implementation>
</component></components></component-set>`;

/** Compiles Confine.java against the Maven that will load it, and gives the jar. */
async function buildExtension(maven, folder, options) {
  const { output: about } = await succeed(maven, ['--batch-mode', '--version'], options);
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

/** Gives a function that runs Maven with every known way out turned to the stand-in. */
export async function confinedMaven({ scratch, buildArguments, ...options }) {
  const maven = existsSync(join(options.cwd, 'mvnw')) ? join(options.cwd, 'mvnw') : 'mvn';
  const common = [
    '--batch-mode',
    ...buildArguments,
    // The Njord extension can divert a deploy, and publish it when the session ends.
    '-Dnjord.enabled=false',
    `-Dmaven.ext.class.path=${await buildExtension(maven, join(scratch, 'extension'), options)}`,
  ];
  const { COMPARE_REASON: reasonFile } = options.env;
  const probe = await run(maven, [...common, 'validate'], {
    ...options,
    env: { ...options.env, COMPARE_PROBE: 'true' },
  });
  if (!existsSync(reasonFile) || readFileSync(reasonFile, 'utf8') !== 'loaded') {
    throw new CannotCompare(`${probe.output}\nMaven did not load the extension that keeps it from uploading.`);
  }
  rmSync(reasonFile);
  return (args) => run(maven, [...common, ...args], options);
}
