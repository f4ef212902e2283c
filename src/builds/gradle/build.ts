import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from '../../core/context.js';
import { failure } from '../../core/diagnostics.js';
import { displayPath, isFile } from '../../core/paths.js';
import { fingerprintOf, isCredential } from './fingerprint.js';
import { KeptBuild } from './kept.js';
import type { Answer, ProjectRequest } from './protocol.js';
import script from './publish.init.gradle' with { type: 'text' };
import { asVariables, runGradle } from './run.js';

/** Without a path, so that Gradle 4 looks through every project and makes its publishing tasks on the way. */
const TASK = 'deployerDescribe';

export interface GradleOrder {
  /** The folder of the settings script. */
  root: string;
  /** The project's, which holds the state folder. */
  rootFolder: string;
  projects: ProjectRequest[];
  /** Those of `-P`. */
  properties: Readonly<Record<string, string>>;
  tasks: string[];
  /** The folders that specs write to. */
  destinations: string[];
  mayBuild: boolean;
}

function build({ root, projects, properties }: GradleOrder, context: Context): Promise<Answer[]> {
  context.emit({
    type: 'info',
    message: `Building with Gradle${root === context.cwd ? '' : ` in ${displayPath(root, context)}`}`,
  });
  const answerFile = (scratch: string): string => join(scratch, 'answer.json');
  const request = (scratch: string): object => ({ projects, answerFile: answerFile(scratch) });
  return runGradle({ root, script, request, args: [TASK], env: asVariables(properties) }, context, (scratch) => {
    if (isFile(answerFile(scratch))) return JSON.parse(readFileSync(answerFile(scratch), 'utf8'));
    const fix = 'Check that the wrapper passes its arguments on to Gradle.';
    throw failure({
      code: 'build-failed',
      message: 'Gradle ended without describing its publications.',
      place: { file: root },
      fix,
    });
  });
}

/** Runs Gradle once for all modules, unless an unfinished run has kept its result. None if that is all that `mayBuild` allows. */
export async function gradleAnswers(order: GradleOrder, context: Context): Promise<Answer[] | undefined> {
  const { root, projects, tasks, mayBuild } = order;
  const kept = new KeptBuild(order.rootFolder, root, context);
  if (!mayBuild && !kept.exists) return undefined;
  const coordinates = projects.map(({ folder, group, version }) => [folder, group, version]);
  const properties = Object.entries(order.properties).filter(([name]) => !isCredential(name));
  const fingerprint = await fingerprintOf(root, [coordinates, properties, script], order.destinations, context);
  const built = projects.flatMap(({ selections }) => selections.filter(({ isBuilt }) => isBuilt).map(({ id }) => id));
  const earlier = kept.find({ fingerprint, built });
  if (!mayBuild) return earlier;
  if (!earlier) return kept.keep({ fingerprint, built, tasks }, await build(order, context));
  context.emit({
    type: 'info',
    message: 'Using what Gradle built before; the sources have not changed',
  });
  kept.holdFor(tasks);
  return earlier;
}
