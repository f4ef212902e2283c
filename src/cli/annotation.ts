import { isAbsolute, relative } from 'node:path';
import { isInside, toSlashes } from '../core/paths.js';
import type { Diagnostic } from '../index.js';
import { plainText } from './plain-text.js';

const escapeWith = (special: RegExp, text: string): string => plainText(text).replace(special, encodeURIComponent);

/** The workflow command that makes GitHub Actions show a problem on its line. */
export function annotation({ severity, code, message, place, fix }: Diagnostic, workspace: string): string {
  const isInRepository = place && isAbsolute(place.file) && isInside(place.file, workspace);
  const position = isInRepository
    ? { file: toSlashes(relative(workspace, place.file)), line: place.line, col: place.column }
    : {};
  const properties = Object.entries({ ...position, title: code })
    .filter(([, value]) => value !== undefined && value !== '')
    .map(([name, value]) => `${name}=${escapeWith(/[%\r\n:,]/g, String(value))}`);
  return `::${severity} ${properties.join(',')}::${escapeWith(/[%\r\n]/g, fix ? `${message}\n${fix}` : message)}`;
}
