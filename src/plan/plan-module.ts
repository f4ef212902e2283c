import { pathToFileURL } from 'node:url';
import type { Module } from '../config/project/project.js';
import { variantsToPublish } from '../config/project/select.js';
import { note } from '../core/diagnostics.js';
import type { Deployment } from '../model/plan.js';
import { androidRoot, type PublishedVariant } from './android-root.js';
import type { Catalog, Task } from './catalog.js';
import { locate } from './destination.js';
import type { Planner } from './planner.js';

async function publishedVariants(module: Module, task: Task, planner: Planner): Promise<PublishedVariant[]> {
  const { catalog } = planner.describer;
  const { diagnostics } = catalog.context;
  const variants: PublishedVariant[] = [];
  for (const merged of catalog.variantsFor(module, task)) {
    const outline = await planner.describer.outline(merged, task);
    if (outline.leftOut && !(await planner.isPublishedByBuild(outline, task))) {
      const isExpected = module.hasModules && catalog.modules.length > 1;
      const message = `The module "${module.path}" is left out: ${outline.leftOut}.`;
      if (!isExpected) diagnostics.add(note({ code: 'module-left-out', message }));
      continue;
    }
    const description = await planner.describe(merged, task);
    const publications = (await diagnostics.collect(() => planner.publicationsOf(description, task))) ?? [];
    if (publications.length === 0 || (catalog.types[task.type].takes?.(publications) ?? true))
      variants.push({ description, publications });
  }
  return variants;
}

/** A released root can never gain a variant, so there is none while `--variant` leaves some out. */
function coversAllVariants(module: Module, { selection }: Catalog): boolean {
  const chosen = variantsToPublish(module, selection.variants);
  return variantsToPublish(module, undefined).every((variant) => chosen.includes(variant));
}

/** Signing is left to the job that deploys, so that the machines that build need no key. */
function staging(folder: string, { name }: Task, { publications }: PublishedVariant): Deployment {
  return {
    task: name,
    spec: { type: 'local', directory: folder },
    origins: {},
    unresolvedCredentials: [],
    destination: { url: pathToFileURL(folder).href },
    publications: publications.map((publication) => ({ ...publication, signing: undefined })),
  };
}

/** What a task sends for one module, variant by variant. None if it does not cover the module. */
export async function planModule(module: Module, task: Task, planner: Planner): Promise<Deployment[] | undefined> {
  const { catalog } = planner.describer;
  const { stagingFolder } = planner.options;
  const variants = await publishedVariants(module, task, planner);
  if (variants.length === 0) return undefined;
  const root = coversAllVariants(module, catalog) ? await androidRoot(variants) : undefined;
  if (root) variants.at(-1)?.publications.push(root);
  if (stagingFolder !== undefined) return variants.map((variant) => staging(stagingFolder, task, variant));

  const deployments: Deployment[] = [];
  for (const { description, publications } of variants) {
    const located = await catalog.context.diagnostics.collect(() =>
      locate(description, task, catalog, publications[0]?.pom),
    );
    if (located && publications.length > 0) deployments.push({ ...located, publications });
  }
  return deployments;
}
