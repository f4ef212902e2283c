import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../core/context.js';
import { runProgram } from '../core/run-program.js';
import { cmdArguments, cmdPlaceholder, fillCmdPlaceholders } from '../core/windows.js';

export const IS_WINDOWS: boolean = process.platform === 'win32';

const KEPT_LINES = 20;
/** A daemon that a build leaves behind can hold its output open for good. */
const DRAIN_MS = 500;
const GRACE_MS = 5000;

/** How a command line reads a variable without the shell taking its value for syntax. */
export const variableReference = (name: string): string => (IS_WINDOWS ? cmdPlaceholder(name) : `\${${name}}`);

/** Has the shell parse a line without running it, and gives its complaint. */
export async function syntaxErrorIn(line: string, context: Context): Promise<string | undefined> {
  if (IS_WINDOWS) return undefined;
  const { exitCode, stderr } = await runProgram('/bin/sh', ['-n', '-c', line], {}, context);
  return exitCode === 0 ? undefined : stderr.trim();
}

/** Signals the shell's process group, so that what it has started ends too. */
function stop(child: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (IS_WINDOWS || child.pid === undefined) child.kill(signal);
    else process.kill(-child.pid, signal);
  } catch {
    // The process has ended by itself.
  }
}

/**
 * Runs a command line in the shell. Its output is emitted as events, line by line, so that secrets are masked.
 * `exitReason` is undefined if the command succeeded.
 */
export async function runShell(
  line: string,
  { cwd, env }: { cwd: string; env: Record<string, string> },
  context: Context,
): Promise<{ exitReason: string | undefined; lastLines: string[] }> {
  context.signal.throwIfAborted();
  const forCmd = IS_WINDOWS ? fillCmdPlaceholders(line, { ...context.env, ...env }) : undefined;
  const [shell, args] = forCmd ? ['cmd.exe', cmdArguments(forCmd.line)] : ['/bin/sh', ['-c', line]];
  const child = spawn(shell, args, {
    cwd,
    env: { ...context.env, ...env, ...forCmd?.env },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: !IS_WINDOWS,
    windowsHide: true,
    windowsVerbatimArguments: true,
  });
  const lastLines: string[] = [];
  const drained = [child.stdout, child.stderr].map((input) => {
    const reader = createInterface({ input, crlfDelay: Number.POSITIVE_INFINITY }).on('line', (text) => {
      context.emit({ type: 'info', message: `  ${text}` });
      if (lastLines.push(text) > KEPT_LINES) lastLines.shift();
    });
    return once(reader, 'close');
  });
  let killer: NodeJS.Timeout | undefined;
  const interrupt = (): void => {
    stop(child, 'SIGTERM');
    killer = setTimeout(() => stop(child, 'SIGKILL'), GRACE_MS);
  };
  context.signal.addEventListener('abort', interrupt);
  try {
    const [exitCode, signal] = await once(child, 'exit');
    await Promise.race([Promise.all(drained), sleep(DRAIN_MS, undefined, { ref: false })]);
    context.signal.throwIfAborted();
    return { exitReason: exitCode === 0 ? undefined : (signal ?? `exit code ${exitCode}`), lastLines };
  } finally {
    clearTimeout(killer);
    context.signal.removeEventListener('abort', interrupt);
    child.stdout.destroy();
    child.stderr.destroy();
  }
}
