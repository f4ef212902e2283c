import { closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import { requireReadable } from './confinement.js';
import { errorMessage, refusal } from './diagnostics.js';
import { decodeText, lineWithStrayByte } from './encoding.js';
import { isFolder } from './paths.js';

const MAX_CONFIG_BYTES = 4 * 1024 * 1024;

/** Reads at most `limit` bytes. A pipe or a device states no size, and may never end. */
function readStart(file: string, limit: number): Buffer {
  const stats = statSync(file);
  if (stats.isFile() && stats.size > 0 && stats.size < limit) return readFileSync(file);
  const buffer = Buffer.allocUnsafe(limit);
  const descriptor = openSync(file, 'r');
  try {
    let length = 0;
    while (length < limit) {
      const bytesRead = readSync(descriptor, buffer, length, limit - length, null);
      if (bytesRead === 0) break;
      length += bytesRead;
    }
    return Buffer.from(buffer.subarray(0, length));
  } finally {
    closeSync(descriptor);
  }
}

/** The names in a folder, sorted. Empty if there is no such folder. */
export function listFolder(folder: string): string[] {
  if (!isFolder(folder)) return [];
  requireReadable(folder);
  return readdirSync(folder).sort();
}

/** Reads a file that a person wrote. Refuses one that is unreadable or far too large to be that. */
export function readSmallFile(file: string): Buffer {
  requireReadable(file);
  try {
    const bytes = readStart(file, MAX_CONFIG_BYTES + 1);
    if (bytes.length <= MAX_CONFIG_BYTES) return bytes;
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

/**
 * Reads text, and turns a lone carriage return into a line feed, since a comment would otherwise run to the end of the
 * file. Offsets stay as they are.
 */
export const readTextFile = (file: string): string => decodeText(readSmallFile(file)).replace(/\r(?!\n)/g, '\n');

/**
 * Reads YAML, which declares no encoding. Refuses a file that mixes two, and turns all line endings into line feeds.
 */
export function readYamlText(file: string): string {
  const bytes = readSmallFile(file);
  const line = lineWithStrayByte(bytes);
  if (line === undefined) return decodeText(bytes).replace(/\r\n?/g, '\n');
  throw refusal({
    code: 'file-unreadable',
    message: 'This line has a byte that is not UTF-8, although the rest of the file is.',
    place: { file, line },
    fix: 'Type its special characters again, and save the file as UTF-8.',
  });
}
