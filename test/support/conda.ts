import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { CACHE, fillOnce } from './cache.js';

/** Installs conda-forge's build of a program that Debian lacks, without the JDK that it would bring. Gives its path. */
export async function condaProgram(name: string, version: string, program = name) {
  const prefix = join(CACHE, 'conda', `${name}-${version}`);
  const args = ['create', '--yes', '--no-deps', '--prefix', prefix, '--channel', 'conda-forge', `${name}=${version}`];
  await fillOnce(join(CACHE, 'conda'), `${name}-${version}`, () => promisify(execFile)('micromamba', args));
  return join(prefix, 'bin', program);
}

/** Installs a package with all that it needs, for this platform or another, such as `win-64`. Gives its folder. */
export async function condaEnvironment(name: string, version: string, platform?: string) {
  const label = [name, version, platform ?? 'whole'].join('-');
  const prefix = join(CACHE, 'conda', label);
  const args = ['create', '--yes', '--prefix', prefix, '--channel', 'conda-forge', `${name}=${version}`];
  if (platform) args.push('--platform', platform);
  await fillOnce(join(CACHE, 'conda'), label, () => promisify(execFile)('micromamba', args));
  return prefix;
}

/** Installs a package of conda-forge with all that it needs. Gives the path of one of its programs. */
export async function condaProgramWithLibraries(name: string, version: string, program: string) {
  const prefix = join(CACHE, 'conda', `${name}-${version}-whole`);
  const args = ['create', '--yes', '--prefix', prefix, '--channel', 'conda-forge', `${name}=${version}`];
  await fillOnce(join(CACHE, 'conda'), `${name}-${version}-whole`, () => promisify(execFile)('micromamba', args));
  return join(prefix, 'bin', program);
}
