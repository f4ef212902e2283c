import fc from 'fast-check';
import { expect } from 'vitest';
import { DeployerError } from '../../src/index.js';

export const RUNS = {
  seed: Number(process.env.FAULT_SEED ?? 20264),
  numRuns: process.env.FAULTS === 'all' ? 1000 : 60,
};

const SPLINTERS = [
  '${',
  '}',
  '"',
  "'",
  '\\',
  '\\u',
  '\0',
  '\n',
  '\t',
  ':',
  '[',
  '{',
  '(',
  '*',
  '&',
  '<',
  '/*',
  '..',
  '%',
  '__proto__',
  'constructor',
  '-1',
  '1e999',
];
const edit = fc.record({
  at: fc.oneof(
    fc.double({ min: 0, max: 1, noNaN: true }),
    fc.nat(999).map((even) => even / 999),
  ),
  removes: fc.nat(12),
  adds: fc.oneof(
    fc.constantFrom(...SPLINTERS).map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 3 }),
  ),
  times: fc.constantFrom(1, 1, 1, 2, 3000),
});
export const edits = fc.array(edit, { minLength: 1, maxLength: 3 });

export const applyEdits = (valid: string | Uint8Array, list) =>
  list.reduce((bytes, { at, removes, adds, times }) => {
    const offset = Math.floor(at * bytes.length);
    return Buffer.concat([bytes.subarray(0, offset), ...Array(times).fill(adds), bytes.subarray(offset + removes)]);
  }, Buffer.from(valid));

/** A valid input with a few things cut out and put in, as that reaches deeper into a parser than noise does. */
export const damaged = (valid: string | Uint8Array) => edits.map((list) => applyEdits(valid, list));

export async function expectResultOrDiagnostic(attempt: Promise<unknown>) {
  const outcome = await attempt.catch((thrown) => thrown);
  if (outcome instanceof Error && !(outcome instanceof DeployerError)) throw outcome;
  expect(outcome.diagnostics).toBeInstanceOf(Array);
}
