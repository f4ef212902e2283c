import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Context } from '../../core/context.js';
import { errorCode, failure, refusal } from '../../core/diagnostics.js';
import { displayPath, isFile } from '../../core/paths.js';
import { type ProgramResult, runProgram } from '../../core/run-program.js';

const MAX_LINES_SHOWN = 200;
/** A build that stays silent for long looks hung. */
const HEARTBEAT_MS = 10_000;

/** The init scripts look at all projects at once, which these modes forbid. Older releases ignore the names. */
const CLASSIC_MODE = [
  'configuration-cache',
  'unsafe.configuration-cache',
  'unsafe.isolated-projects',
  'configureondemand',
];

export interface GradleRun {
  root: string;
  script: string;
  /** Reaches the script as the JSON file that the system property `deployer.request` names. */
  request(scratchFolder: string): object;
  args: string[];
  /** The way for secrets and `-P` properties, which must not stand in arguments. */
  env: Record<string, string>;
}

export const asVariables = (properties: Readonly<Record<string, string>>): Record<string, string> =>
  Object.fromEntries(Object.entries(properties).map(([name, value]) => [`ORG_GRADLE_PROJECT_${name}`, value]));

function commandIn(root: string): [string, ...string[]] {
  const isWindows = process.platform === 'win32';
  const wrapper = isWindows ? 'gradlew.bat' : 'gradlew';
  const program = isFile(join(root, wrapper)) ? join(root, wrapper) : 'gradle';
  // A batch file runs only in cmd.
  if (isWindows) return ['cmd.exe', '/d', '/c', 'call', program];
  return [program];
}

async function start(
  run: GradleRun,
  args: string[],
  onLine: (line: string) => void,
  context: Context,
): Promise<ProgramResult> {
  const [command, ...leading] = commandIn(run.root);
  const options = { cwd: run.root, env: run.env, onLine };
  try {
    return await runProgram(command, [...leading, ...args], options, context);
  } catch (thrown) {
    // A wrapper that was committed on Windows is not executable.
    if (errorCode(thrown) === 'EACCES' && command !== 'gradle')
      return runProgram('sh', [command, ...args], options, context);
    if (errorCode(thrown) !== 'ENOENT') throw thrown;
    throw refusal({
      code: 'build-missing',
      message:
        command === 'gradle'
          ? 'This build has no Gradle wrapper, and "gradle" is not on the PATH.'
          : 'The Gradle wrapper cannot be started.',
      place: { file: command === 'gradle' ? run.root : command },
      fix: 'Add a wrapper with LF line ends or install Gradle; or set "content: {from: none}" and state "dependencies".',
    });
  }
}

/** Runs Gradle with an init script. `read` gets the scratch folder before it is removed. */
export async function runGradle<T>(run: GradleRun, context: Context, read: (scratchFolder: string) => T): Promise<T> {
  const scratch = mkdtempSync(join(tmpdir(), 'deployer-'));
  const lines: string[] = [];
  const onLine = (line: string): void => {
    if (line.trim() === '') return;
    context.emit({ type: 'debug', message: line });
    lines.push(line);
  };
  let waitedMs = 0;
  const heartbeat = setInterval(() => {
    waitedMs += HEARTBEAT_MS;
    context.emit({ type: 'info', message: `Gradle, after ${waitedMs / 1000} s: ${lines.at(-1) ?? 'starting'}` });
  }, HEARTBEAT_MS);
  try {
    const [script, request] = [join(scratch, 'deployer.init.gradle'), join(scratch, 'request.json')];
    writeFileSync(script, run.script);
    writeFileSync(request, JSON.stringify(run.request(scratch)));
    const modes = CLASSIC_MODE.map((mode) => `-Dorg.gradle.${mode}=false`);
    const args = ['--init-script', script, `-Ddeployer.request=${request}`, '--console=plain', ...modes, ...run.args];
    const { exitCode } = await start(run, args, onLine, context);
    if (exitCode === 0) return read(scratch);
    throw failure({
      code: 'build-failed',
      message: [`Gradle failed in ${displayPath(run.root, context)}:`, ...lines.slice(-MAX_LINES_SHOWN)].join('\n    '),
      fix: `Mend the build and run the command again. --verbose shows all of its output.${lines.some((line) => /:javadoc FAILED/.test(line)) ? ' "content: {docs: empty}" does without javadoc.' : ''}`,
    });
  } finally {
    clearInterval(heartbeat);
    rmSync(scratch, { recursive: true, force: true });
  }
}
