import { join } from 'node:path';
import { gradleHome, readPropertiesFile } from '../../config/gradle-properties.js';
import type { Context } from '../../core/context.js';
import { warning } from '../../core/diagnostics.js';
import type { Answer, AnsweredProject } from '../answer.js';
import { withoutCredentials } from '../fingerprint.js';
import type { Question } from '../question.js';
import { readReport } from '../run.js';
import script from './describe.init.gradle' with { type: 'text' };
import { GRADLE } from './files.js';
import { asVariables, runGradle } from './run.js';

/** Without a path, so that Gradle 4 looks through every project and makes its publishing tasks on the way. */
const TASK = 'deployerDescribe';

/** What describe.init.gradle writes. */
interface Report {
  projects: AnsweredProject[];
  usesSigstore: boolean;
}

const adviceFor = (output: string): string | undefined =>
  /:javadoc FAILED/.test(output)
    ? '"content: {docs: placeholder}" does without a javadoc that the build does not attach.'
    : undefined;

export async function askGradle(question: Question, scratch: string, context: Context): Promise<Answer> {
  const { root, depth, projects, others, properties } = question;
  const answerFile = join(scratch, 'answer.json');
  // A build scan is an upload too, but one that a person asks for stays.
  const scan = question.arguments.includes('--scan') ? [] : ['--no-scan'];
  const args = [...scan, ...question.arguments, TASK];
  const request = { depth, projects, others, answerFile };
  await runGradle({ root, script, request, args, env: asVariables(properties), adviceFor }, scratch, context);
  const report = readReport<Report>(answerFile, GRADLE, root);
  const unsigned = warning({
    code: 'build-step-skipped',
    message:
      'The build signs with Sigstore, which writes to a public log, so that step did not run and its bundles are not published.',
    fix: 'To publish them, let the build publish to a folder, and name that in "content.from.repository".',
  });
  return { projects: report.projects, remarks: report.usesSigstore ? [unsigned] : [] };
}

/** The Gradle properties that reach a build from outside its folder. */
export function outsideProperties(context: Context): Record<'variables' | 'home', [string, string | undefined][]> {
  const variables = Object.entries(context.env).filter(([name]) => name.startsWith('ORG_GRADLE_PROJECT_'));
  const home = readPropertiesFile(join(gradleHome(context), 'gradle.properties'));
  return {
    variables: withoutCredentials(variables).sort(),
    home: withoutCredentials(home).map(([name, { value }]) => [name, value]),
  };
}
