import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import lockfile from 'proper-lockfile';
import { REPOSITORY } from './sandbox.js';

// What the tests need from the network is fetched once into this folder, so that they themselves reach loopback only.

export const CACHE = join(REPOSITORY, '.cache');

/** Whatever a JVM would ask of another host ends at a dead port on loopback. */
export const LOOPBACK_ONLY = ['http', 'https'].flatMap((scheme) => [
  `-D${scheme}.proxyHost=127.0.0.1`,
  `-D${scheme}.proxyPort=1`,
]);

/** Runs `fill` unless it has succeeded under this name before. Tests that run side by side take turns. */
export async function fillOnce(folder: string, name: string, fill: () => unknown) {
  const marker = join(folder, `.fetched-${name.replace(/\W/g, '-')}`);
  if (existsSync(marker)) return;
  mkdirSync(folder, { recursive: true });
  const release = await lockfile.lock(folder, { retries: { retries: 3000, factor: 1, minTimeout: 500 } });
  try {
    if (!existsSync(marker)) await fill();
    writeFileSync(marker, '');
  } finally {
    await release();
  }
}

/** Installs a package that is too large to be a dependency, and gives its folder. */
export function cachedPackage(name: string, version: string) {
  const prefix = join(CACHE, 'npm', `${name.replace(/\W/g, '')}-${version}`);
  const folder = join(prefix, 'node_modules', name);
  if (!existsSync(join(prefix, 'node_modules/.package-lock.json'))) {
    execFileSync('npm', ['install', '--prefix', prefix, '--no-save', '--ignore-scripts', `${name}@${version}`]);
  }
  return folder;
}
