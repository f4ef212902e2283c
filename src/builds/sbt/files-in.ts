import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isFile, isFolder } from '../../core/paths.js';

/** In the order in which sbt reads them. */
export function filesIn(folder: string, extension: string): string[] {
  const names = isFolder(folder) ? readdirSync(folder).sort() : [];
  return names.flatMap((name) => (name.endsWith(extension) ? join(folder, name) : [])).filter(isFile);
}
