import { basename, join, resolve } from 'node:path';
import { groupBy, unique } from '../../core/collections.js';
import type { Context } from '../../core/context.js';
import { type Diagnostic, type Problem, refuseIfAny, warning } from '../../core/diagnostics.js';
import { findFile } from '../../core/paths.js';
import type { Answer, AnsweredProject } from '../answer.js';
import type { Question } from '../question.js';
import { legacyFiles, problemOf, toAnswered, withoutRepeats } from './publications.js';
import type { Report, ReportedProject, ReportedPublication } from './report.js';
import { runSbt } from './run.js';

const quoted = (names: readonly string[]): string => names.map((name) => `"${name}"`).join(', ');

const isPublished = ({ heldBack }: ReportedPublication): boolean => heldBack === undefined;

const buildFileOf = (folder: string, root: string): string =>
  findFile(resolve(root, folder), ['build.sbt']) ?? join(root, 'build.sbt');

/**
 * Merges the projects of one folder into one module. It takes the name and coordinates of the published one with the
 * shortest name.
 */
function mergeProjects(projects: [ReportedProject, ...ReportedProject[]], root: string): AnsweredProject {
  const publications = projects.flatMap((project) => withoutRepeats(project.publications));
  const [main] = publications.toSorted(
    (a, b) => Number(isPublished(b)) - Number(isPublished(a)) || a.moduleName.length - b.moduleName.length,
  );
  const { own, changed, folder } = projects.find(({ id }) => id === main?.project) ?? projects[0];
  return {
    folder: resolve(root, folder),
    name: main?.moduleName ?? basename(resolve(root, folder)),
    file: buildFileOf(folder, root),
    ...own,
    ...changed,
    own: Object.keys(changed).length > 0 ? own : undefined,
    artifactId: main?.moduleName,
    publications: publications.map(toAnswered),
  };
}

function problemsIn({ projects }: Report, root: string): Problem[] {
  return projects.flatMap(({ publications, folder }) => {
    const problem = publications.map(problemOf).find((each) => each !== undefined);
    return problem ? [{ ...problem, place: { file: buildFileOf(folder, root) } }] : [];
  });
}

function remarksOn({ projects, stopped }: Report, root: string): Diagnostic[] {
  const published = projects.filter(({ publications }) => publications.some(isPublished));
  const extended = published.filter(({ extendedTasks }) => extendedTasks.length > 0);
  const legacy = published.filter(({ publications }) => publications.some((each) => legacyFiles(each).length > 0));
  const ids = (some: ReportedProject[]): string => quoted(some.map(({ id }) => id));
  const remarks = [
    stopped.length > 0 && {
      message: `The build runs ${quoted(stopped)} while it packages. deployer let none of that sign, upload or install.`,
      fix: 'If the build needs the result, run that step before deployer.',
    },
    extended.length > 0 && {
      message: `The build redefines ${quoted(unique(extended.flatMap(({ extendedTasks }) => extendedTasks)))} in ${ids(extended)}. deployer does not run that, and takes the files that the standard "publishM2" would publish.`,
      fix: 'Run what it adds before deployer. If it keeps a project from being published, say so with "publish / skip".',
    },
    legacy.length > 0 && {
      message: `sbt would also publish the files of ${ids(legacy)} under names without the plugin's suffix, which only sbt before 1.9 needs and Maven Central refuses. They are left out.`,
      fix: 'Set "sbtPluginPublishLegacyMavenStyle := false".',
    },
  ];
  const place = { file: buildFileOf('', root) };
  return remarks.flatMap((remark) => (remark ? [warning({ code: 'build-step-skipped', ...remark, place })] : []));
}

export async function askSbt(question: Question, scratch: string, context: Context): Promise<Answer> {
  const { root } = question;
  const report = await runSbt(question, scratch, context);
  refuseIfAny(problemsIn(report, root));
  const projects = groupBy(report.projects, ({ folder }) => folder).map((same) => ({
    ...mergeProjects(same, root),
    centralUrl: report.centralUrl,
  }));
  return { projects, remarks: remarksOn(report, root) };
}
