import type { Place } from './diagnostics.js';

/** Makes a function that gives the line and column of an offset in a file's text. */
export function placeFinder(source: string, file: string): (offset: number) => Place {
  const lineStarts = [0, ...Array.from(source.matchAll(/\n/g), (match) => match.index + 1)];
  const lines: string[] = [];
  return (offset) => {
    let [low, high] = [0, lineStarts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    const start = lineStarts[low] ?? 0;
    lines[low] ??= source.slice(start, lineStarts[low + 1]).trimEnd();
    return { file, line: low + 1, column: offset - start + 1, sourceLine: lines[low] };
  };
}
