import { createInterface } from 'node:readline/promises';
import { refusal } from '../core/diagnostics.js';
import type { ReleaseQuestion } from '../index.js';

/** Asks on stderr, so that stdout holds only the result. Ctrl-C and Ctrl-D call the release off. */
export async function askOnTerminal(question: ReleaseQuestion, signal: AbortSignal): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const lines = question.message.split('\n');
  const prompt = `${lines.pop()}${question.default ? ` [${question.default}]` : ''}: `;
  for (const line of lines) process.stderr.write(`${line}\n`);
  try {
    return await new Promise<string>((resolve, reject) => {
      terminal.once('close', reject).question(prompt, { signal }).then(resolve, reject);
    });
  } catch {
    process.stderr.write('\n');
    throw refusal({ code: 'declined', message: 'The release was called off.' });
  } finally {
    terminal.close();
  }
}
