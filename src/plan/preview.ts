import { primaryOf } from '../builds/types.js';
import { Inspector } from '../content/inspector.js';
import type { Coordinates } from '../formats/coordinates.js';
import { Builds } from './builds.js';
import { BuiltPom } from './built-pom.js';
import type { Task } from './catalog.js';
import type { Describer, Description } from './describe.js';
import { publishedAs, Renames } from './renames.js';

/** The build's POM with ours laid over it, where it can be read without running anything. */
export async function previewBuiltPom(
  description: Description,
  task: Task | undefined,
  describer: Describer,
): Promise<{ coordinates: Coordinates; xml: string } | undefined> {
  const { context } = describer.catalog;
  if (context.diagnostics.all.some(({ severity }) => severity === 'error')) return undefined;
  const builds = new Builds(describer, task ? [task] : [], { mayBuild: false }, new Inspector(context));
  const renames = new Renames(describer, builds);
  if ((await renames.builtMoves(description, task)).length === 0) return undefined;
  const built = await builds.of(description, task);
  const primary = primaryOf(built);
  if (!primary?.pomFile) return undefined;
  const coordinates = publishedAs(primary.coordinates, built, description, task);
  const pom = new BuiltPom(primary, description);
  pom.move(coordinates, await renames.redirectFor(description, task));
  pom.layOver(coordinates.artifactId);
  return { coordinates, xml: pom.xml };
}
