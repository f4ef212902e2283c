import { type Diagnostic, error, type Place, type Problem, warning } from './diagnostics.js';

/** A problem that a person may overrule with an entry of `accept`. */
export interface Finding extends Problem {
  /** Names it in `accept`. It stays the same from run to run and from machine to machine. */
  id: string;
}

/** An entry of `accept`. */
export interface Acceptance {
  id: string;
  reason: string;
  place: Place;
}

export const acceptLine = (id: string): string => `- {id: ${JSON.stringify(id)}, reason: Say why}`;

/** The refusal of a finding, whose fix ends with the line to paste. */
export const refusalOf = ({ id, fix, ...problem }: Finding): Diagnostic =>
  error({
    ...problem,
    fix: `${fix ? `${fix} ` : ''}To publish all the same, add this under "accept" in pom.yaml:\n  ${acceptLine(id)}`,
  });

/** Gives nothing for an accepted finding. Any other is a refusal if it `binds`, and otherwise a warning. */
export function judgeFinding(finding: Finding, binds: boolean, accepted: readonly Acceptance[]): Diagnostic[] {
  const { id, ...problem } = finding;
  if (accepted.some((entry) => entry.id === id)) return [];
  return [binds ? refusalOf(finding) : warning(problem)];
}
