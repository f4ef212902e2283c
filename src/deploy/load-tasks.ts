import type { Context } from '../core/context.js';
import type { BuildUse } from '../project/build-settings.js';
import { loadProject } from '../project/load.js';
import type { LoadOptions, Project } from '../project/module.js';
import { type Selection, TaskGraph } from '../project/task-graph.js';
import { targets } from '../targets/table.js';

export const taskGraphOf = (project: Project, selection: Selection & BuildUse, context: Context): TaskGraph =>
  new TaskGraph(project, selection, context, targets);

/** Loads the project of the working folder, with its tasks. */
export async function loadTaskGraph(options: LoadOptions & Selection & BuildUse, context: Context): Promise<TaskGraph> {
  return taskGraphOf(await loadProject(options, context), options, context);
}
