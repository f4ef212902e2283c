import { join } from 'node:path';
import type { Context } from '../../core/context.js';
import { DeployerError, warning } from '../../core/diagnostics.js';
import { findFile, isFile } from '../../core/paths.js';
import type { Answer } from '../answer.js';
import type { Question } from '../question.js';
import { readReport } from '../run.js';
import { withDestinations } from './destinations.js';
import { GRADLE, GRADLE_SETTINGS } from './files.js';
import { INIT_SCRIPT } from './init-script.js';
import { deployersInFile } from './jreleaser.js';
import { maskLogins } from './logins.js';
import type { Report } from './report.js';
import { runGradle } from './run.js';
import { onePerFolder } from './shared-folders.js';

/**
 * The task is named without a path, so that Gradle 4 looks through every project and makes its publishing tasks on the
 * way.
 */
const TASK = 'deployerDescribe';

/** The init script leaves this file behind if the build fails between planning its tasks and running the first. */
const PLANNING_FILE = 'planning';

const adviceFor = (output: string): string | undefined =>
  /:javadoc FAILED/.test(output)
    ? '"content: {docs: placeholder}" does without a javadoc that the build does not attach.'
    : undefined;

const NO_SIGSTORE = warning({
  code: 'build-step-skipped',
  message:
    'The build signs with Sigstore, which writes to a public log, so that step did not run and its bundles are not published.',
  fix: 'To publish them, let the build publish to a folder, and name that in "content.from.repository".',
});

const NOT_PLANNED = warning({
  code: 'build-step-skipped',
  message:
    'The build fails once its publish tasks are planned, so it ran again without them. If it holds a publication back only among the planned tasks, that was not seen.',
  fix: 'Give the build what its first failure asks for, with -P or in "build.arguments".',
});

async function describe(
  question: Question,
  plansPublishTasks: boolean,
  scratch: string,
  context: Context,
): Promise<Answer> {
  const { root, depth, projects, others, properties } = question;
  const answerFile = join(scratch, 'answer.json');
  // A build scan is an upload too, so it is turned off unless a person asks for it.
  const scan = question.arguments.includes('--scan') ? [] : ['--no-scan'];
  const args = [...scan, ...question.arguments, TASK];
  const request = {
    depth,
    projects,
    others,
    plansPublishTasks,
    answerFile,
    planningFile: join(scratch, PLANNING_FILE),
    settingsFile: findFile(root, GRADLE_SETTINGS) ?? root,
  };
  await runGradle({ root, script: INIT_SCRIPT, request, args, properties, adviceFor }, scratch, context);
  const report = readReport<Report>(answerFile, GRADLE, root);
  report.jreleaser.push(...(await deployersInFile(root)));
  maskLogins(report, context.masker);
  return {
    projects: onePerFolder(withDestinations(report.projects, report.jreleaser)),
    remarks: report.usesSigstore ? [NO_SIGSTORE] : [],
  };
}

export async function askGradle(question: Question, scratch: string, context: Context): Promise<Answer> {
  try {
    return await describe(question, question.depth === 'files', scratch, context);
  } catch (thrown) {
    // Some builds insist on their credentials as soon as a publish task is planned.
    if (!(thrown instanceof DeployerError) || !isFile(join(scratch, PLANNING_FILE))) throw thrown;
    context.emit({ type: 'info', message: 'Building with Gradle again, without planning its publish tasks' });
    const answer = await describe(question, false, scratch, context);
    return { ...answer, remarks: [...answer.remarks, NOT_PLANNED] };
  }
}
