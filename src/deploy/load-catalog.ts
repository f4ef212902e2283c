import { type LoadOptions, loadProject, type Project } from '../config/project/project.js';
import type { Context } from '../core/context.js';
import { Catalog, type Selection } from '../plan/catalog.js';
import { targets } from '../targets/table.js';
export const catalogOf = (project: Project, selection: Selection, context: Context): Catalog =>
  new Catalog(project, selection, context, targets);

/** The project of the working folder, with its tasks. */
export async function loadCatalog(options: LoadOptions & Selection, context: Context): Promise<Catalog> {
  return catalogOf(await loadProject(options, context), options, context);
}
