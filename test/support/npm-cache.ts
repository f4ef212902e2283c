import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Installs a package that is too large to be a dependency into the cache, once, and gives its folder. */
export function cachedPackage(name: string, version: string) {
  const prefix = resolve(import.meta.dirname, '../../.cache/npm', `${name.replace(/\W/g, '')}-${version}`);
  const folder = join(prefix, 'node_modules', name);
  if (!existsSync(join(prefix, 'node_modules/.package-lock.json'))) {
    execFileSync('npm', ['install', '--prefix', prefix, '--no-save', '--ignore-scripts', `${name}@${version}`]);
  }
  return folder;
}
