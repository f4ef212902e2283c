import { unique } from '../core/collections.js';
import { DeployerError, type Diagnostic } from '../core/diagnostics.js';
import { loadCatalog } from '../deploy/load-catalog.js';
import type { Selection, Task } from '../plan/catalog.js';
import { defaultTasks } from '../plan/choose-tasks.js';
import { Describer } from '../plan/describe.js';
import { locate } from '../plan/destination.js';
import { type Options, run } from './run.js';

export interface TaskInfo {
  name: string;
  type: string;
  declaredBy: 'project' | 'home' | 'nobody';
  /** Whether `deployAll` runs it. */
  inDeployAll: boolean;
  /** The folders of the modules that it covers. */
  modules: string[];
  /** Where it sends them. */
  urls: string[];
  /** Why that is not known, if it is not. */
  problem?: string;
}

async function describeTask(task: Task, describer: Describer): Promise<TaskInfo> {
  const { catalog } = describer;
  const covered = catalog.modules.flatMap((module) => catalog.variantsFor(module, task));
  const outlines = await Promise.all(covered.map((merged) => describer.outline(merged, task)));
  const published = outlines.filter(({ leftOut }) => !leftOut);
  const { name, type, declaredBy } = task;
  const info = {
    name,
    type,
    declaredBy,
    inDeployAll: defaultTasks(catalog).includes(task),
    modules: unique(published.map(({ module }) => module.path)),
  };
  try {
    const located = await Promise.all(
      (published.length > 0 ? published : outlines).map((outline) => locate(outline, task, catalog)),
    );
    return { ...info, urls: unique(located.map(({ destination }) => destination.url)) };
  } catch (thrown) {
    // A spec that cannot run yet must not hide the others.
    if (thrown instanceof DeployerError) return { ...info, urls: [], problem: thrown.message };
    throw thrown;
  }
}

/** The tasks of a project, with where each one sends. Needs no built files and no secrets. */
export function listTasks(
  options: Options & Selection = {},
): Promise<{ tasks: TaskInfo[]; diagnostics: Diagnostic[] }> {
  return run(options, async (context) => {
    const describer = new Describer(await loadCatalog(options, context));
    return { tasks: await Promise.all(describer.catalog.tasks.map((task) => describeTask(task, describer))) };
  });
}
