import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { succeed } from '../run.mjs';

/** Runs the publish tasks of a file repository that an init script adds. */
export async function publishWithGradle({ folder, scratch, buildArguments, ...options }) {
  const gradle = existsSync(join(options.cwd, 'gradlew')) ? join(options.cwd, 'gradlew') : 'gradle';
  const args = [
    ...buildArguments,
    '--no-daemon',
    '--no-scan',
    // Outputs taken from a cache would hide what varies between runs.
    '--no-build-cache',
    // As properties, since older versions of Gradle reject the flags.
    '-Dorg.gradle.configuration-cache=false',
    '-Dorg.gradle.unsafe.configuration-cache=false',
    '-Dorg.gradle.configureondemand=false',
    `-Dmaven.repo.local=${join(scratch, 'maven-local')}`,
    `--init-script=${join(import.meta.dirname, 'confine.gradle')}`,
    ':publishForComparison',
  ];
  await succeed(gradle, args, { ...options, env: { ...options.env, COMPARE_FOLDER: folder } });
}
