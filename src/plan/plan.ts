import { checkDeployment } from '../checks/deployment-rules.js';
import { groupBy } from '../core/collections.js';
import { note } from '../core/diagnostics.js';
import { targetOf } from '../targets/table.js';
import type { Catalog, Task } from './catalog.js';
import { chooseTasks } from './choose-tasks.js';
import { Describer } from './describe.js';
import { locate } from './destination.js';
import { planPublication } from './publication.js';
import type { Deployment, Plan } from './types.js';
import { uploadOnce } from './upload-once.js';

async function planTask(task: Task, describer: Describer): Promise<Deployment[] | 'nothing'> {
  const { catalog } = describer;
  const { diagnostics } = catalog.context;
  const singles: Deployment[] = [];
  let coversAny = false;
  for (const merged of catalog.modules.flatMap((module) => catalog.variantsFor(module, task))) {
    const { leftOut, module } = await describer.outline(merged, task);
    if (leftOut) {
      const isExpected = module.hasModules && catalog.modules.length > 1;
      if (!isExpected)
        diagnostics.add(
          note({ code: 'module-left-out', message: `The module "${module.path}" is left out: ${leftOut}.` }),
        );
      continue;
    }
    coversAny = true;
    const description = await describer.describe(merged, task);
    const publication = await planPublication(description, catalog.context);
    const located = await diagnostics.collect(() => locate(description, task, catalog));
    if (publication && located) singles.push({ ...located, publications: [publication] });
  }
  if (!coversAny) return 'nothing';
  return groupBy(singles, ({ spec, destination }) => JSON.stringify([spec, destination.url])).map((group) => ({
    ...group[0],
    publications: group.flatMap(({ publications }) => publications),
  }));
}

/** Decides everything that the tasks would send, and reports every rule that it breaks. */
export async function makePlan(taskNames: readonly string[], catalog: Catalog): Promise<Plan> {
  const { diagnostics } = catalog.context;
  const tasks = chooseTasks(taskNames, catalog);
  diagnostics.refuseOnErrors();

  const describer = new Describer(catalog);
  const deployments: Deployment[] = [];
  const idle: Task[] = [];
  for (const task of tasks) {
    const planned = await diagnostics.collect(() => planTask(task, describer));
    if (planned === 'nothing') idle.push(task);
    else deployments.push(...(planned ?? []));
  }
  for (const { name } of idle) {
    diagnostics.add({
      severity: idle.length === tasks.length ? 'error' : 'note',
      code: 'nothing-to-publish',
      message: `${name} has nothing to publish here.`,
      fix: 'Look at "modules" and "publish" in pom.yaml, the spec\'s "modules" and "variants", and --module and --variant.',
    });
  }
  for (const deployment of deployments) {
    const targetRules = targetOf(deployment.spec.type).rules ?? [];
    diagnostics.add(...checkDeployment(deployment), ...targetRules.flatMap((rule) => rule(deployment)));
  }
  const laidOut = await Promise.all(
    deployments.map((each) => targetOf(each.spec.type).layOut?.(each, diagnostics) ?? each),
  );
  return { deployments: uploadOnce(laidOut, diagnostics) };
}
