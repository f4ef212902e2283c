import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../run.mjs';

/** Gives a function that runs Gradle with every upload turned to the stand-in. */
export function confinedGradle({ scratch, buildArguments, ...options }) {
  const gradle = existsSync(join(options.cwd, 'gradlew')) ? join(options.cwd, 'gradlew') : 'gradle';
  const common = [
    ...buildArguments,
    '--no-scan',
    // Outputs taken from a cache would hide what varies between runs.
    '--no-build-cache',
    // As properties, since older versions of Gradle reject the flags.
    '-Dorg.gradle.configuration-cache=false',
    '-Dorg.gradle.unsafe.configuration-cache=false',
    '-Dorg.gradle.configureondemand=false',
    `-Dmaven.repo.local=${join(scratch, 'maven-local')}`,
    `--init-script=${join(import.meta.dirname, 'confine.gradle')}`,
  ];
  // A daemon would keep the time zone of its first run.
  return (args, env) =>
    run(gradle, ['--no-daemon', ...common, ...args], { ...options, env: { ...options.env, ...env } });
}
