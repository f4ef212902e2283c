import { readTextFile } from '../core/read-file.js';

const LEADING_COMMENT = /^\s*(?:<\?xml[^>]*\?>\s*)?(?:<!--(.*?)-->|\/\*(.*?)\*\/|((?:\/\/[^\n]*\n)+))/s;

/** The licence header at the top of a build file, without its comment marks. */
export function licenseHeaderOf(file: string): string | undefined {
  const comment = LEADING_COMMENT.exec(readTextFile(file))?.slice(1).find(Boolean);
  if (!comment || !/licen[cs]e|copyright/i.test(comment)) return undefined;
  const lines = comment.split(/\r?\n/).map((line) => line.replace(/^\s*(\*|~|\/\/)(?= |$)/, '').trimEnd());
  const indent = Math.min(...lines.filter(Boolean).map((line) => line.search(/\S/)));
  return lines
    .map((line) => line.slice(indent))
    .join('\n')
    .replace(/^\n+|\n+$/g, '');
}
