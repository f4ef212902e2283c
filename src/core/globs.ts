import { readdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { mayRead, requireReadable } from './confinement.js';
import { errorCode, errorMessage, refusal } from './diagnostics.js';
import { resolvePath, toSlashes } from './paths.js';

const MAX_LENGTH = 1000;
const MAX_SECONDS = 2;

export const isGlob = (pattern: string): boolean => /[*?[{]/.test(pattern);

const unusable = (pattern: string, why: string, fix: string): Error =>
  refusal({ code: 'value-invalid', message: `The pattern "${pattern.slice(0, 200)}" ${why}`, fix });

/** A pattern becomes a regular expression, whose time multiplies with each star in a name and each repeated group. */
const isIntricate = (pattern: string): boolean =>
  /[({]/.test(pattern) || pattern.split('**').length > 3 || pattern.replaceAll('**', '').split('*').length > 4;

/** Only the `vm` module can stop a regular expression that is under way. */
const withinTimeLimit = <T>(work: () => T): T => runInNewContext('work()', { work }, { timeout: MAX_SECONDS * 1000 });

const listIfReadable = ((folder: string, options: { withFileTypes: true }) =>
  mayRead(resolve(folder)) ? readdirSync(folder, options) : []) as typeof readdirSync;

/** Absolute paths, sorted. */
export async function expandGlob(pattern: string, base: string, kind: 'files' | 'folders'): Promise<string[]> {
  if (pattern.length > MAX_LENGTH)
    throw unusable(pattern, `cannot be used: it has more than ${MAX_LENGTH} characters.`, 'Shorten it.');
  const start = resolve(base, /^[^*?[{]*\//.exec(pattern)?.[0] ?? '.');
  if (dirname(start) === start && start !== base) {
    const fix = 'Start it with a folder. If it begins with a variable, that one may be empty.';
    throw unusable(pattern, 'would search the whole disk.', fix);
  }
  requireReadable(start);
  const { globSync } = await import('tinyglobby');
  const search = (): string[] =>
    globSync(pattern, {
      cwd: base,
      absolute: true,
      expandDirectories: false,
      onlyDirectories: kind === 'folders',
      fs: { readdirSync: listIfReadable },
    });
  try {
    return (isIntricate(pattern) ? withinTimeLimit(search) : search()).map((match) => resolve(match)).sort();
  } catch (thrown) {
    if (errorCode(thrown) === 'ERR_SCRIPT_EXECUTION_TIMEOUT')
      throw unusable(pattern, `takes more than ${MAX_SECONDS} seconds.`, 'Use fewer stars and brackets in it.');
    const fix = 'Write it like build/libs/*.jar, and close each bracket.';
    throw unusable(pattern, `cannot be used: ${errorMessage(thrown)}`, fix);
  }
}

/** `expandGlob` for a pattern as users write paths. It is kept relative where it can be, as `base` may look like a glob. */
export function expandPathGlob(
  pattern: string,
  base: string,
  home: string,
  kind: 'files' | 'folders',
): Promise<string[]> {
  const glob = /^(~|file:)/.test(pattern) ? toSlashes(resolvePath(pattern, base, home)) : pattern.replaceAll('\\', '/');
  return expandGlob(glob, base, kind);
}
