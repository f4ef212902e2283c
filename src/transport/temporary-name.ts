import { randomBytes } from 'node:crypto';
import { posix } from 'node:path';

/** A hidden name beside `path`, under which a file is written until it is whole. */
export function temporaryPath(path: string): string {
  const name = `.${posix.basename(path).slice(0, 100)}.${randomBytes(6).toString('hex')}.part`;
  return posix.join(posix.dirname(path), name);
}
