import type { Diagnostic, Severity } from './diagnostics.js';

/** The limit for notes is high, since a dry run has one for each change to each module. */
const MAX_OF_ONE_CODE: Record<Severity, number> = { error: 20, warning: 100, note: 1000 };
/** A longer source line is not quoted: nobody would read it, and each fault in it would repeat it. */
const MAX_SOURCE_LINE = 1000;
const MAX_TEXT = 20_000;

const cut = (text: string): string =>
  text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT).replace(/\S*$/, '')}…` : text;

function shortened(diagnostic: Diagnostic): Diagnostic {
  const { place, message, fix } = diagnostic;
  const isLong = (place?.sourceLine?.length ?? 0) > MAX_SOURCE_LINE;
  return {
    ...diagnostic,
    message: cut(message),
    ...(fix !== undefined && { fix: cut(fix) }),
    ...(place && isLong && { place: { ...place, sourceLine: undefined } }),
  };
}

/** Keeps the first diagnostics of each code, shortens very long ones, and adds a count of the rest. */
export function limitDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const tallies = new Map<string, Pick<Diagnostic, 'severity' | 'code'> & { seen: number }>();
  const first = diagnostics.filter(({ severity, code }) => {
    const tally = tallies.get(`${severity} ${code}`) ?? { severity, code, seen: 0 };
    tallies.set(`${severity} ${code}`, tally);
    return ++tally.seen <= MAX_OF_ONE_CODE[severity];
  });
  const counts = [...tallies.values()]
    .filter(({ severity, seen }) => seen > MAX_OF_ONE_CODE[severity])
    .map(({ severity, code, seen }) => ({
      severity,
      code: 'more-of-the-same',
      message: `${seen - MAX_OF_ONE_CODE[severity]} more of the kind [${code}] are not shown.`,
    }));
  return [...first.map(shortened), ...counts];
}
