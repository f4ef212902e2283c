import { type Diagnostic, warning } from './diagnostics.js';

/** The warning for a flag that is accepted and cannot be used. `circumstance` ends the sentence: "without --prerelease". */
export const noEffect = (flag: string, circumstance: string): Diagnostic =>
  warning({
    code: 'usage',
    message: `This flag has no effect ${circumstance}.`,
    place: { file: flag },
    fix: 'Take it out.',
  });
