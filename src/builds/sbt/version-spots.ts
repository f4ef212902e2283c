import { type Spot, spotAt } from '../../config/version-spots.js';
import { readTextFile } from '../../core/read-file.js';

export function sbtSpots(file: string): Spot[] {
  const text = readTextFile(file);
  const code = text.replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, (comment) => ' '.repeat(comment.length));
  const match = /(\bversion(?:\s+in\s+\w+)?\s*:=\s*")([^"\n]+)"/.exec(code);
  const [, lead = '', version = ''] = match ?? [];
  return match ? [spotAt(file, text, match.index + lead.length, version)] : [];
}
