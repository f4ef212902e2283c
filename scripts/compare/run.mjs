import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename } from 'node:path';
import { CannotCompare } from './failure.mjs';

const SHOWN_LINES = 60;

/** What stands for a login or a name wherever one is needed. */
export const NOBODY = 'compare';
const PASSWORD = 'made-up-password';

const COMMON = {
  // Whatever a build or a release asks of git, it reaches only folders.
  GIT_ALLOW_PROTOCOL: 'file',
  GIT_AUTHOR_NAME: NOBODY,
  GIT_AUTHOR_EMAIL: 'compare@example.org',
  GIT_COMMITTER_NAME: NOBODY,
  GIT_COMMITTER_EMAIL: 'compare@example.org',
  ORG_GRADLE_PROJECT_mavenCentralUsername: NOBODY,
  ORG_GRADLE_PROJECT_mavenCentralPassword: PASSWORD,
  SONATYPE_USERNAME: NOBODY,
  SONATYPE_PASSWORD: PASSWORD,
};

/** Runs a program without a shell. Gives its exit code and all that it printed. */
export async function run(command, args, { cwd, env = {}, verbose = false }) {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...COMMON, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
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

/** Describes a run that failed by the end of its output. Gives undefined for one that succeeded. */
export function failureOf(label, { code, output }) {
  if (code === 0) return undefined;
  const end = output.trimEnd().split('\n').slice(-SHOWN_LINES).join('\n');
  return `${end}\n\n${label} failed with exit code ${code}.`;
}

/** Runs a program without which nothing can be compared. */
export async function succeed(command, args, options) {
  const result = await run(command, args, options);
  if (result.code !== 0) throw new CannotCompare(failureOf([basename(command), ...args].join(' '), result));
  return result;
}
