import { readFileSync, statSync } from 'node:fs';
import { decodeText } from '../formats/encoding.js';
import { errorMessage, refusal } from './diagnostics.js';

const MAX_CONFIG_BYTES = 4 * 1024 * 1024;

/** Reads a file that a person wrote. Refuses one that is unreadable or far too large to be that. */
export function readSmallFile(file: string): Buffer {
  try {
    if (statSync(file).size <= MAX_CONFIG_BYTES) return readFileSync(file);
  } catch (thrown) {
    throw refusal({
      code: 'file-unreadable',
      message: `The file cannot be read: ${errorMessage(thrown)}`,
      place: { file },
      fix: 'Check the path and its permissions.',
    });
  }
  throw refusal({
    code: 'file-too-large',
    message: 'The file is larger than 4 MiB.',
    place: { file },
    fix: 'Check that it is the right file, and move bulky text out of it.',
  });
}

export const readTextFile = (file: string): string => decodeText(readSmallFile(file));
