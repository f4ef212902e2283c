import type { Answer } from '../builds/gradle/protocol.js';
import { resolveTask } from './resolved-module.js';
import type { Task, TaskGraph } from './task-graph.js';

export interface AskOptions {
  /** With `false`, no build runs; only an answer that an unfinished run has kept is used. */
  mayBuild?: boolean;
  /** A folder that the command writes to, besides those of the specs. */
  stagingFolder?: string;
}

/** By the root folder of each build. A build that was not run has none. */
export type Answers = ReadonlyMap<string, Answer[] | undefined>;

/** Runs each build that the tasks take from, once. */
export async function askBuilds(tasks: readonly Task[], graph: TaskGraph, options: AskOptions): Promise<Answers> {
  const { mayBuild = true, stagingFolder } = options;
  const answers = new Map<string, Answer[] | undefined>();
  for (const task of tasks) {
    for (const { module, content, leftOut, isUpToBuild } of (await graph.context.diagnostics.collect(() =>
      resolveTask(task, graph),
    )) ?? []) {
      if (content.from !== 'gradle' || (leftOut && !isUpToBuild)) continue;
      const [{ gradleOrder, gradleRootFor }, { gradleAnswers }] = await Promise.all([
        import('./build-question.js'),
        import('../builds/gradle/build.js'),
      ]);
      const root = gradleRootFor(module);
      if (!answers.has(root))
        answers.set(
          root,
          await gradleAnswers(await gradleOrder(root, tasks, graph, { mayBuild, stagingFolder }), graph.context),
        );
    }
  }
  return answers;
}
