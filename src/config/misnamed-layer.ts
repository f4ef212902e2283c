import { join } from 'node:path';
import type { Problem } from '../core/diagnostics.js';
import { listFolder } from '../core/read-file.js';

/** Matches `pom.yaml` in another letter case, with an ending that an editor added, or with a typo in the ending. */
const NEAR_NAME = /^\.?pom\.(ya?ml|yalm|ymal|yam)(\.txt|\.ya?ml|\s+)?$/i;

/** Gives no names if the folder cannot be listed, as can happen above the project. */
function namesIn(folder: string): string[] {
  try {
    return listFolder(folder);
  } catch {
    return [];
  }
}

/** In a folder without a pom.yaml, finds a file that was probably meant to be one. */
export function misnamedLayer(folder: string): Problem | undefined {
  const name = namesIn(folder).find((each) => NEAR_NAME.test(each));
  if (name === undefined) return undefined;
  const isExact = name === 'pom.yaml' || name === 'pom.yml';
  return {
    code: isExact ? 'file-unreadable' : 'file-misnamed',
    message: isExact ? 'This is a folder or a broken link.' : `This file is named "${name}", so it is not read.`,
    place: { file: join(folder, name) },
    fix: isExact ? 'Put the file there, or delete this.' : 'Rename it to pom.yaml.',
  };
}
