import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import type { Context } from '../core/context.js';
import { errorCode, errorMessage, type Place, refusal } from '../core/diagnostics.js';
import { decodeText } from '../core/encoding.js';
import { formatDuration } from '../core/units.js';

const MAX_OUTPUT_BYTES = 64 * 1024;
const SHOWN_LINES = 5;
/** A background process that the program leaves behind can keep its output open forever, so we wait only this long. */
const DRAIN_MS = 1000;

export interface AuthCommand {
  /** The program and its arguments. */
  words: readonly string[];
  cwd: string;
  timeoutMs: number;
  place?: Place;
}

interface CommandResult {
  /** Absent if the program succeeded. */
  fault?: { what: string; fix: string };
  stdout: string;
  stderr: string;
}

/** Collects a stream's output, and returns a function that gives the text so far. */
function collectOutput(output: Readable, onExcess?: () => void): () => string {
  const chunks: Buffer[] = [];
  let size = 0;
  output.on('data', (chunk: Buffer) => {
    size += chunk.length;
    if (size <= MAX_OUTPUT_BYTES) chunks.push(chunk);
    else onExcess?.();
  });
  return () => decodeText(Buffer.concat(chunks));
}

function startFault(thrown: unknown): CommandResult['fault'] {
  if (errorCode(thrown) !== 'ENOENT')
    return { what: `cannot be started: ${errorMessage(thrown)}`, fix: 'Check that the file is executable.' };
  return {
    what: 'was not found',
    fix: 'Install it, or give its path from the root of the project. No shell reads the command, so each argument is an entry of its own: [gcloud, auth, print-access-token].',
  };
}

async function run(
  { words: [program = '', ...args], cwd, timeoutMs }: AuthCommand,
  context: Context,
): Promise<CommandResult> {
  // On Windows gcloud and az are batch files, which Node neither finds nor starts by itself.
  const { default: spawn } = await import('cross-spawn');
  context.signal.throwIfAborted();
  const child = spawn(program, args, { cwd, env: context.env, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  const outputs = [child.stdout, child.stderr] as [Readable, Readable];
  let fault: CommandResult['fault'];
  const stop = (what: string, fix: string): void => {
    fault ??= { what, fix };
    child.kill('SIGKILL');
  };
  const stdout = collectOutput(outputs[0], () => stop('printed more than 64 KiB', 'Make it print the secret alone.'));
  const stderr = collectOutput(outputs[1]);
  const drained = Promise.allSettled(outputs.map((output) => finished(output)));
  const timer = setTimeout(() => {
    const fix = 'It gets no input, so it cannot ask anything: log in first. If it is only slow, raise "timeout".';
    stop(`did not end within ${formatDuration(timeoutMs)}`, fix);
  }, timeoutMs);
  try {
    const [exitCode, signal] = await once(child, 'exit', { signal: context.signal });
    clearTimeout(timer);
    await Promise.race([drained, sleep(DRAIN_MS, undefined, { ref: false })]);
    if (exitCode !== 0)
      fault ??= {
        what: `failed with ${signal ?? `exit code ${exitCode}`}`,
        fix: 'Run it by hand to see what it needs, such as a new login.',
      };
  } catch (thrown) {
    context.signal.throwIfAborted();
    fault = startFault(thrown);
  } finally {
    clearTimeout(timer);
    child.kill('SIGKILL');
    for (const output of outputs) output.destroy();
  }
  return { fault, stdout: stdout(), stderr: stderr() };
}

/** Runs the program of `auth.command` without a shell, and returns its output, which is masked from then on. */
export async function runAuthCommand(command: AuthCommand, context: Context): Promise<string> {
  const { fault, stdout, stderr } = await run(command, context);
  const secret = stdout.trim();
  context.masker.add(secret);
  if (!fault && secret !== '') return secret;
  const { what, fix } = fault ?? { what: 'printed nothing', fix: 'Make it print the secret on its standard output.' };
  // The lines are masked before they are cut, or a part of a secret could remain.
  const lines = context.masker.mask(stripVTControlCharacters(stderr)).split(/[\r\n]+/);
  const shown = lines.filter((line) => line.trim() !== '').slice(-SHOWN_LINES);
  throw refusal({
    code: 'auth-command-failed',
    message: [`The program "${command.words[0]}" of "auth.command" ${what}.`, ...shown].join('\n    '),
    place: command.place,
    fix,
  });
}
