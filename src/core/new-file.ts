import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { errorCode, refusal } from './diagnostics.js';

export const existsError = (file: string): Error =>
  refusal({
    code: 'file-exists',
    message: 'This file exists, and is never overwritten.',
    place: { file },
    fix: 'Move it aside first.',
  });

/** Never overwrites. A secret file is readable by its owner only, from the moment that it exists. */
export function writeNewFile(file: string, text: string, { isSecret = false }: { isSecret?: boolean } = {}): void {
  mkdirSync(dirname(file), { recursive: true });
  try {
    writeFileSync(file, text, { flag: 'wx', mode: isSecret ? 0o600 : 0o666 });
  } catch (thrown) {
    throw errorCode(thrown) === 'EEXIST' ? existsError(file) : thrown;
  }
}
