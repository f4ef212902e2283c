import { displayPlace } from '../core/paths.js';
import type { Diagnostic, Place } from '../index.js';

export type Paint = (style: 'red' | 'yellow' | 'cyan' | 'green' | 'dim' | 'bold', text: string) => string;

const COLOURS = { error: 'red', warning: 'yellow', note: 'cyan' } as const;
const EXCERPT_WIDTH = 120;

/** Text from files and servers must not steer the terminal. */
const printable = (text: string): string =>
  text.replace(/[^\P{Cc}\n]/gu, (character) => (character === '\t' ? ' ' : '\uFFFD'));

function excerpt({ line, column = 1, sourceLine }: Place, paint: Paint): string[] {
  if (!sourceLine) return [];
  const caret = Math.min(column - 1, sourceLine.length);
  const start = caret < EXCERPT_WIDTH ? 0 : caret - EXCERPT_WIDTH / 2;
  const shown = printable(sourceLine.slice(start, start + EXCERPT_WIDTH));
  const number = String(line);
  return [
    `  ${paint('dim', `${number} |`)} ${shown}${start + EXCERPT_WIDTH < sourceLine.length ? '…' : ''}`,
    `  ${paint('dim', `${' '.repeat(number.length)} |`)} ${' '.repeat(caret - start)}^`,
  ];
}

/** In the `file:line:column:` form that editors and CI logs turn into links. */
export function renderDiagnostic(
  { severity, code, message, place, fix }: Diagnostic,
  folders: { cwd: string; home: string },
  paint: Paint,
): string {
  const location = place ? `${printable(displayPlace(place, folders))}${place.column ? `:${place.column}` : ''}: ` : '';
  return [
    `${paint('bold', location)}${paint(COLOURS[severity], severity)}: ${printable(message)} ${paint('dim', `[${code}]`)}`,
    ...(place ? excerpt(place, paint) : []),
    ...(fix ? [`  ${paint('green', 'fix:')} ${printable(fix)}`] : []),
  ].join('\n');
}
