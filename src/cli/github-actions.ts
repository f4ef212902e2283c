import { appendFileSync } from 'node:fs';
import { errorMessage, failure } from '../core/diagnostics.js';

/** Adds to one of the files in which GitHub Actions collects a step's results, if its variable is set. */
export function appendToActionsFile(variable: 'GITHUB_OUTPUT' | 'GITHUB_STEP_SUMMARY', lines: string[]): void {
  const file = process.env[variable];
  if (!file) return;
  try {
    appendFileSync(file, `${lines.join('\n')}\n`);
  } catch (thrown) {
    throw failure({
      code: 'io-failed',
      message: `The file cannot be written: ${errorMessage(thrown)}`,
      place: { file: `$${variable}` },
      fix: 'Correct the variable, or unset it.',
    });
  }
}
