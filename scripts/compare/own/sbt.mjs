import { succeed } from '../run.mjs';

/** Publishes every Scala version to a folder that takes the place of the local Maven repository. */
export async function publishWithSbt({ folder, buildArguments, ...options }) {
  const settings = [`-Dmaven.repo.local=${folder}`, '-Dsbt.server.autostart=false'];
  await succeed('sbt', ['-batch', ...settings, ...buildArguments, '+publishM2'], options);
}
