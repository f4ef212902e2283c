import { toData } from '../../config/tree.js';
import { type Diagnostic, warning } from '../../core/diagnostics.js';
import type { Coordinates, Redirect, Reference } from '../../formats/maven/coordinates.js';
import type { DescribedPom } from '../../model/plan.js';
import { type ResolvedModule, resolveModule } from '../../project/resolved-module.js';
import type { TaskGraph } from '../../project/task-graph.js';
import type { BuildOutputs } from '../build-outputs.js';
import { type Move, movesOf } from './moves.js';

/** Maps references between the project's modules from the build's coordinates to the published ones. */
export interface SiblingReferences {
  redirect: Redirect;
  /** Why a module is not published, by the `group:artifactId` under which it is referred to. */
  absent: ReadonlyMap<string, string>;
}

const keyOf = ({ group, artifactId }: Reference): string => `${group}:${artifactId}`;

/** The build refers to a module by its name, even if the module's content does not come from the build. */
function moveByName({ module, leftOut, published }: ResolvedModule, graph: TaskGraph): Move {
  const { group = '', version = '' } = graph.merged(module, undefined).variables;
  const from = { group, artifactId: String(module.name.value), version };
  return { from, to: leftOut ? from : { ...from, ...toData<Partial<Coordinates>>(published) } };
}

/** The project's modules as those of one variant refer to them. */
export async function siblingReferences(
  { variant, task }: Pick<ResolvedModule, 'variant' | 'task'>,
  graph: TaskGraph,
  outputs: BuildOutputs,
): Promise<SiblingReferences> {
  const [moves, absent] = [new Map<string, Move>(), new Map<string, string>()];
  for (const module of graph.project.modules) {
    const [covered] = graph.publishedVariants(module, task, variant);
    const sibling = await resolveModule(covered ?? graph.merged(module, undefined), task, graph);
    const built = movesOf(sibling, outputs);
    const leftOut = built.length === 0 ? sibling.leftOut : undefined;
    const reason = leftOut ? `is not published: ${leftOut}` : `${task?.name} leaves out`;
    for (const move of built.length > 0 ? built : [moveByName(sibling, graph)]) {
      // An unpublished root often has the same name as its library module, and must not hide that.
      if (leftOut && moves.has(keyOf(move.from))) continue;
      moves.set(keyOf(move.from), move);
      if (leftOut || !covered) absent.set(keyOf(move.to), `${module.path}, which ${reason}`);
      else absent.delete(keyOf(move.to));
    }
  }
  const redirect: Redirect = (reference) => {
    const [move, { version }] = [moves.get(keyOf(reference)), reference];
    // A reference to another version of a sibling means an earlier release, so it stays.
    if (!move || move.from.version !== (version ?? move.from.version)) return undefined;
    return { ...move.to, version: version && move.to.version };
  };
  return { redirect, absent };
}

/** Warns of a parent or a dependency that is a module of the project, and is not published. */
export function danglingReferences({ module, pom, place }: DescribedPom, { absent }: SiblingReferences): Diagnostic[] {
  const needed = [pom.parent ?? {}, ...(pom.dependencies ?? []).filter(({ scope }) => scope !== 'test')];
  return needed.flatMap(({ group, artifactId }) => {
    const reason = absent.get(`${group?.replace('${project.groupId}', pom.group ?? '')}:${artifactId}`);
    if (reason === undefined) return [];
    const fix = 'Publish it too, unless consumers can get it elsewhere.';
    return warning({ code: 'dependency-dangling', message: `${module} depends on ${reason}.`, place, fix });
  });
}
