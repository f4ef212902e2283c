import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import type { Context } from './context.js';
import { DeployerError } from './diagnostics.js';
import type { Chunks } from './payload.js';

export interface ProgramResult {
  exitCode: number | null;
  stdout: Buffer;
  stderr: string;
}

export interface ProgramOptions {
  /** The program's standard input. Pass secrets here, since every user of the machine can see arguments. */
  input?: Chunks;
  cwd?: string;
  /** Variables that are added to the run's environment. */
  env?: Record<string, string>;
  /** Gets each line of both outputs as it comes. */
  onLine?(line: string): void;
  /** Set for cmd, which has its own rules of quoting. */
  windowsVerbatimArguments?: boolean;
}

async function collect(output: Readable, onLine: ProgramOptions['onLine']): Promise<Buffer> {
  const chunks: Buffer[] = [];
  if (onLine) createInterface({ input: output, crlfDelay: Number.POSITIVE_INFINITY }).on('line', onLine);
  await finished(output.on('data', (chunk: Buffer) => chunks.push(chunk)));
  return Buffer.concat(chunks);
}

/** Runs a program without a shell. Throws the system's error, such as `ENOENT`, if it cannot start. */
export async function runProgram(
  command: string,
  args: readonly string[],
  options: ProgramOptions,
  context: Context,
): Promise<ProgramResult> {
  const { input = [], cwd = context.cwd, env, onLine, windowsVerbatimArguments } = options;
  const child = spawn(command, args, {
    cwd,
    env: { ...context.env, ...env },
    signal: context.signal,
    windowsHide: true,
    windowsVerbatimArguments,
  });
  const exited = new Promise<number | null>((resolve, reject) => child.on('error', reject).on('close', resolve));
  // A broken pipe is ignored, since the program says why in its own output. Only a failure to read the input is
  // reported.
  const fed = pipeline(input, child.stdin).catch((thrown: unknown) => {
    if (thrown instanceof DeployerError) throw thrown;
  });
  const [exitCode, stdout, stderr] = await Promise.all([
    exited,
    collect(child.stdout, onLine),
    collect(child.stderr, onLine),
    fed,
  ]);
  return { exitCode, stdout, stderr: stderr.toString() };
}
