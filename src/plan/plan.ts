import { checkDeployment, hasAllTargets } from '../checks/deployment-rules.js';
import type { Project } from '../config/project/project.js';
import { groupBy } from '../core/collections.js';
import type { Context } from '../core/context.js';
import type { Deployment, Plan, PlanOptions } from '../model/plan.js';
import type { Catalog, Task } from './catalog.js';
import { chooseTasks } from './choose-tasks.js';
import { Describer } from './describe.js';
import { forgetAnswers } from './dynamic-versions.js';
import { planModule } from './plan-module.js';
import { Planner } from './planner.js';
import { uploadOnce } from './upload-once.js';

async function planTask(task: Task, planner: Planner): Promise<Deployment[] | 'nothing'> {
  const singles: Deployment[] = [];
  let coversAny = false;
  for (const module of planner.describer.catalog.modules) {
    const deployments = await planModule(module, task, planner);
    coversAny ||= deployments !== undefined;
    singles.push(...(deployments ?? []));
  }
  if (!coversAny) return 'nothing';
  const build = planner.describer.catalog.types[task.type].runsBuild ? await planner.buildSettings(task) : undefined;
  return groupBy(singles, ({ spec, destination }) => JSON.stringify([spec, destination.url])).map((group) => ({
    ...group[0],
    build,
    publications: group.flatMap(({ publications }) => publications),
  }));
}

export async function planTasks(tasks: readonly Task[], catalog: Catalog, options: PlanOptions): Promise<Plan> {
  const { diagnostics } = catalog.context;
  diagnostics.refuseOnErrors();
  const planner = new Planner(new Describer(catalog), tasks, options);
  const deployments: Deployment[] = [];
  const idle: Task[] = [];
  for (const task of tasks) {
    const planned = await diagnostics.collect(() => planTask(task, planner));
    if (planned === 'nothing') idle.push(task);
    else deployments.push(...(planned ?? []));
  }
  for (const { name } of idle) {
    diagnostics.add({
      severity: idle.length === tasks.length ? 'error' : 'note',
      code: 'nothing-to-publish',
      message: `${name} has nothing to publish here.`,
      fix: catalog.project.modules.every(({ ownLayer }) => !ownLayer.file)
        ? 'There is no pom.yaml yet: "deployer init" writes one.'
        : 'Look at "modules" and "publish" in pom.yaml, the spec\'s "modules" and "variants", and --module and --variant.',
    });
  }
  for (const deployment of deployments) {
    const rules =
      options.stagingFolder === undefined ? [hasAllTargets, ...(catalog.types[deployment.spec.type].rules ?? [])] : [];
    diagnostics.add(...checkDeployment(deployment), ...rules.flatMap((rule) => rule(deployment)));
  }
  const laidOut = await Promise.all(
    deployments.map((each) => catalog.types[each.spec.type].layOut?.(each, diagnostics) ?? each),
  );
  return { deployments: uploadOnce(laidOut, diagnostics), kept: planner.kept };
}

/** Decides everything that the tasks would send, and reports every rule that it breaks. */
export function makePlan(taskNames: readonly string[], catalog: Catalog, options: PlanOptions = {}): Promise<Plan> {
  return planTasks(chooseTasks(taskNames, catalog), catalog, options);
}

/** Lets go of what was kept for a rerun, once a plan has been carried out to its end. */
export async function finishPlan({ kept }: Plan, { root }: Project, context: Context): Promise<void> {
  if (kept?.snapshots.length) forgetAnswers(kept.snapshots, root.folder, context);
  if (!kept?.gradleRoots.length) return;
  const { KeptBuild } = await import('../builds/gradle/kept.js');
  for (const gradleRoot of kept.gradleRoots) new KeptBuild(root.folder, gradleRoot, context).release(kept.tasks);
}
