import type { Catalog, Task } from '../plan/catalog.js';
import { chooseTasks } from '../plan/choose-tasks.js';
import { Describer, type Description } from '../plan/describe.js';

export type Published = Description & { task: Task };

/** What the tasks publish, as far as that is known without a build. */
export async function describePublished(tasks: string[], catalog: Catalog): Promise<Published[]> {
  const describer = new Describer(catalog);
  const published: Published[] = [];
  for (const task of chooseTasks(tasks, catalog)) {
    for (const merged of catalog.modules.flatMap((module) => catalog.variantsFor(module, task))) {
      if ((await describer.outline(merged, task)).leftOut) continue;
      published.push({ ...(await describer.describe(merged, task)), task });
    }
  }
  return published;
}
