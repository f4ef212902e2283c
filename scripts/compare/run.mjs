import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename } from 'node:path';
import { CannotCompare } from './failure.mjs';

const SHOWN_LINES = 60;

/** Runs a program without a shell. Gives its exit code and all that it printed. */
export async function run(command, args, { cwd, env = {}, verbose = false }) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const [chunks, stdout] = [[], []];
  child.stdout.on('data', (chunk) => stdout.push(chunk));
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => chunks.push(chunk));
    if (verbose) stream.pipe(process.stderr, { end: false });
  }
  const [code] = await once(child, 'close').catch((error) => {
    throw new CannotCompare(`${command} could not be started (${error.code}). Install it, or put it on the PATH.`);
  });
  return { code, output: Buffer.concat(chunks).toString(), stdout: Buffer.concat(stdout).toString() };
}

export function failureOf(command, args, { code, output }) {
  const end = output.trimEnd().split('\n').slice(-SHOWN_LINES).join('\n');
  return new CannotCompare(`${end}\n\n${basename(command)} ${args.join(' ')} failed with exit code ${code}.`);
}

/** Runs a program that has to succeed, and gives what it printed. */
export async function succeed(command, args, options) {
  const result = await run(command, args, options);
  if (result.code !== 0) throw failureOf(command, args, result);
  return result.output;
}
