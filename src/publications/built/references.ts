import { toData } from '../../config/tree.js';
import { type Diagnostic, warning } from '../../core/diagnostics.js';
import type { Coordinates, Redirect, Reference } from '../../formats/maven/coordinates.js';
import type { DescribedPom } from '../../model/plan.js';
import { type ResolvedModule, resolveModule } from '../../project/resolved-module.js';
import type { TaskGraph } from '../../project/task-graph.js';
import type { BuildOutputs } from '../build-outputs.js';
import { type Move, movesOf } from './moves.js';

/** How the coordinates that a build gave its modules become the published ones, in every reference between them. */
export interface SiblingReferences {
  redirect: Redirect;
  /** Why a module is not published, by the `group:artifactId` under which it is referred to. */
  absent: ReadonlyMap<string, string>;
}

const keyOf = ({ group, artifactId }: Reference): string => `${group}:${artifactId}`;

/** A module that is not taken from the build is known there by its name. */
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
    const [covered] = graph.variantsSeenFrom(variant, module, task);
    const sibling = await resolveModule(covered ?? graph.merged(module, undefined), task, graph);
    const built = movesOf(sibling, outputs);
    const leftOut = built.length === 0 ? sibling.leftOut : undefined;
    const reason = leftOut ? `is not published: ${leftOut}` : `${task?.name} leaves out`;
    for (const move of built.length > 0 ? built : [moveByName(sibling, graph)]) {
      // A root often has the name of the module that is its library.
      if (leftOut && moves.has(keyOf(move.from))) continue;
      moves.set(keyOf(move.from), move);
      if (leftOut || !covered) absent.set(keyOf(move.to), `${module.path}, which ${reason}`);
      else absent.delete(keyOf(move.to));
    }
  }
  const redirect: Redirect = (reference) => {
    const [move, { version }] = [moves.get(keyOf(reference)), reference];
    // Another version of a sibling is a release of its own.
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
