import { type Diagnostic, error, type Problem } from './diagnostics.js';

/** A problem that a person may overrule with an entry of `accept`. */
export interface Finding extends Problem {
  /** Names it in `accept`. It stays the same from run to run and from machine to machine. */
  id: string;
}

/** The refusal of a finding, whose fix ends with the line to paste. */
export const refusalOf = ({ id, fix, ...problem }: Finding): Diagnostic =>
  error({
    ...problem,
    fix: `${fix ? `${fix} ` : ''}To publish all the same, add this under "accept" in pom.yaml:\n  - {id: ${JSON.stringify(id)}, reason: Say why}`,
  });
