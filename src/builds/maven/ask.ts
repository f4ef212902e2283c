import { delimiter, join } from 'node:path';
import { mavenOptions } from '../../config/maven/options.js';
import { textAt } from '../../config/tree.js';
import type { Context } from '../../core/context.js';
import { refusal } from '../../core/diagnostics.js';
import { isFile } from '../../core/paths.js';
import type { Answer } from '../answer.js';
import type { Question } from '../question.js';
import { readReport, runBuild } from '../run.js';
import { answerFromReport } from './answer.js';
import { extensionJar } from './extension/compile.js';
import { MAVEN } from './launcher.js';
import { PomFile } from './pom-file.js';
import { profileFlagRemarks } from './remarks.js';
import type { Report } from './report.js';

const CLASS_PATH = 'maven.ext.class.path';

/** Maven takes a version from outside only where the POM's is `${revision}`. */
function versionArguments({ root, projects }: Question, pom: PomFile): string[] {
  const version = projects[root]?.stated.version;
  const written = pom.written('version') ?? '';
  if (version === undefined || !/^\$\{revision\}(\$\{(sha1|changelist)\})*$/.test(written)) return [];
  return [
    `-Drevision=${version}`,
    ...['sha1', 'changelist'].filter((name) => written.includes(name)).map((name) => `-D${name}=`),
  ];
}

/** Adds deployer's extension to Maven's extension class path, and keeps what the build has put there. */
function classPathArgument(jar: string, question: Question, context: Context): string {
  const given = question.arguments
    .findLast((argument) => argument.startsWith(`-D${CLASS_PATH}=`))
    ?.replace(/^[^=]*=/, '');
  const own = given ?? mavenOptions(question.root, context).properties.get(CLASS_PATH);
  return `-D${CLASS_PATH}=${[jar, own ?? []].flat().join(delimiter)}`;
}

function adviceFor(output: string): string | undefined {
  if (/There (are|were) test failures/.test(output))
    return 'To publish without the tests, set "build: {arguments: [-DskipTests]}".';
  if (/unapproved licen[cs]e|do not have the expected license header/i.test(output))
    return 'If pom.yaml is among those files, give it the licence header as a comment.';
  return undefined;
}

/** Explains a failed run if the extension has stopped it because of a goal among the arguments. */
function refuseGoal(reportFile: string, root: string): void {
  const goal = isFile(reportFile) ? readReport<Report>(reportFile, MAVEN, root).refusedGoal : undefined;
  if (goal === undefined) return;
  throw refusal({
    code: 'value-invalid',
    message: `Maven was given the goal "${goal}", which could install, sign or upload. deployer runs it only to "verify".`,
    place: { file: root },
    fix: 'Take it out of "build.arguments" or MAVEN_ARGS. Of the goals, only "clean" may stand there.',
  });
}

/** A build without its profile lacks files, and Maven itself would at most warn of that. */
function requireProfiles(stated: string[] | undefined, { projects, chosenProfiles }: Report, { file }: PomFile): void {
  const refuse = (message: string, fix: string): Error =>
    refusal({ code: 'value-invalid', message, place: { file }, fix });
  const known = projects.flatMap(({ profiles }) => profiles);
  const unknown = stated?.find((id) => !/^[!?-]/.test(id) && !known.includes(id.replace(/^\+/, '')));
  if (unknown !== undefined)
    throw refuse(`The Maven build has no profile "${unknown}", so it ran without.`, 'Correct "build.profiles".');
  if (!chosenProfiles?.ids.length || chosenProfiles.tookEffect) return;
  throw refuse(
    'With this release of Maven, deployer cannot activate the profiles by itself.',
    `State them: build: {profiles: [${chosenProfiles.ids.join(', ')}]}`,
  );
}

export async function askMaven(question: Question, scratch: string, context: Context): Promise<Answer> {
  const { root, depth, profiles, tests } = question;
  const reportFile = join(scratch, 'report.json');
  const pom = new PomFile(join(root, 'pom.xml'));
  const ofVersion = versionArguments(question, pom);
  const args = [
    '--batch-mode',
    classPathArgument(await extensionJar(scratch, context), question, context),
    ...(profiles?.length ? [`-P${profiles.join(',')}`] : []),
    ...ofVersion,
    ...(tests === 'skip' ? ['-DskipTests'] : []),
    ...question.arguments.filter((argument) => !argument.startsWith(`-D${CLASS_PATH}=`)),
    depth === 'files' ? 'verify' : 'validate',
  ];
  const env = {
    DEPLOYER_MAVEN_REPORT: reportFile,
    DEPLOYER_MAVEN_DEPTH: depth,
    ...(profiles === undefined && { DEPLOYER_MAVEN_CHOOSES_PROFILES: 'true' }),
  };
  await runBuild(MAVEN, { root, args, env, adviceFor }, context).catch((thrown: unknown) => {
    refuseGoal(reportFile, root);
    throw thrown;
  });
  const report = readReport<Report>(reportFile, MAVEN, root);
  requireProfiles(profiles, report, pom);
  const answer = answerFromReport(
    report,
    question,
    scratch,
    ofVersion.length > 0 ? textAt(pom.coordinates, 'version') : undefined,
    context,
  );
  return { ...answer, remarks: [...answer.remarks, ...profileFlagRemarks(question.properties)] };
}
