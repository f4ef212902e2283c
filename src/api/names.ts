import { variantsOf } from '../config/project/layers.js';
import { loadProject } from '../config/project/project.js';
import { catalogOf } from '../deploy/load-catalog.js';
import { ALL_TASKS } from '../plan/choose-tasks.js';
import { type Options, run } from './run.js';

export type ProjectNames = Record<'tasks' | 'variants' | 'modules', string[]>;

/** The words that a project adds to the command line. */
export function projectNames(options: Options): Promise<ProjectNames> {
  return run(options, async (context) => {
    const project = await loadProject(options, context);
    const { tasks, modules } = catalogOf(project, {}, context);
    return {
      tasks: [ALL_TASKS, ...tasks.map(({ name }) => name)],
      variants: variantsOf(modules.flatMap(({ layers }) => layers)),
      modules: project.modules.map(({ path }) => path),
    };
  });
}
