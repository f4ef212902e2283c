import type { Built } from '../builds/types.js';
import type { Module } from '../config/project/project.js';
import { defaultLeaf, mapOf, toData } from '../config/tree.js';
import { cached } from '../core/collections.js';
import { DeployerError } from '../core/diagnostics.js';
import { type Coordinates, isMarker, type Redirect } from '../formats/coordinates.js';
import type { DescribedPom } from '../model/plan.js';
import { type Builds, statesArtifactId } from './builds.js';
import type { Task } from './catalog.js';
import type { Describer, Description } from './describe.js';
import { publishedCoordinates } from './published-coordinates.js';

const replaceStart = (text: string, start: string, by: string): string =>
  text.startsWith(start) ? by + text.slice(start.length) : text;

/** Where one of a build's publications is published: `lib-jvm` follows `lib`, and a marker keeps its plugin's id. */
export function publishedAs(
  from: Coordinates,
  { base = from }: Built,
  description: Description,
  task: Task | undefined,
): Coordinates {
  const { tree, variant, content } = description;
  const isOurName = statesArtifactId(description) || content.from === 'repository';
  const own = mapOf({
    ...tree,
    group: tree.group ?? defaultLeaf(base.group),
    artifactId: isOurName ? tree.artifactId : defaultLeaf(base.artifactId ?? from.artifactId),
    version: tree.version ?? defaultLeaf(base.version),
  });
  const published = toData<Coordinates>(publishedCoordinates({ tree: own, variant }, task));
  if (isMarker(from)) return { ...from, version: published.version };
  return {
    group: replaceStart(from.group, base.group, published.group),
    artifactId:
      base.artifactId === undefined
        ? from.artifactId
        : replaceStart(from.artifactId, base.artifactId, published.artifactId),
    version: published.version,
  };
}

interface Move {
  from: Coordinates;
  to: Coordinates;
}

interface Table {
  /** By `group:artifactId`. */
  moves: Map<string, Move>;
  /** Why a module is not published, by the coordinates under which it is referred to. */
  absent: Map<string, string>;
}

/** How the coordinates that a build gave its modules become the published ones, in every reference between them. */
export class Renames {
  readonly #tables = new Map<string, Promise<Table>>();

  constructor(
    private readonly describer: Describer,
    private readonly builds: Builds,
  ) {}

  async redirectFor({ variant }: Description, task: Task | undefined): Promise<Redirect> {
    const { moves } = await this.#tableFor(variant, task);
    return ({ group, artifactId, version }) => {
      const move = moves.get(`${group}:${artifactId}`);
      // Another version of a sibling is a release of its own.
      if (!move || move.from.version !== (version ?? move.from.version)) return undefined;
      return { ...move.to, version: version && move.to.version };
    };
  }

  async warnOfDangling({ module, variant, pom, place }: DescribedPom, task: Task | undefined): Promise<void> {
    const { absent } = await this.#tableFor(variant, task);
    const needed = [pom.parent ?? {}, ...(pom.dependencies ?? []).filter(({ scope }) => scope !== 'test')];
    for (const { group, artifactId } of needed) {
      const reason = absent.get(`${group?.replace('${project.groupId}', pom.group ?? '')}:${artifactId}`);
      if (reason === undefined) continue;
      const fix = 'Publish it too, unless consumers can get it elsewhere.';
      this.describer.catalog.context.diagnostics.warn({
        code: 'dependency-dangling',
        message: `${module} depends on ${reason}.`,
        place,
        fix,
      });
    }
  }

  /** The publications that a module's build has for it. A fault there is that module's own to report. */
  async builtMoves(outline: Description, task: Task | undefined): Promise<Move[]> {
    const { content, leftOut, isUpToBuild } = outline;
    if (content.from === undefined || (leftOut && !isUpToBuild)) return [];
    const built = await this.builds.of(outline, task).catch((thrown: unknown) => {
      if (thrown instanceof DeployerError && thrown.outcome === 'refused') return undefined;
      throw thrown;
    });
    const all = [...(built?.publications.map(({ coordinates }) => coordinates) ?? []), ...(built?.absent ?? [])];
    return built ? all.map((from) => ({ from, to: publishedAs(from, built, outline, task) })) : [];
  }

  #tableFor(variant: string | undefined, task: Task | undefined): Promise<Table> {
    return cached(this.#tables, `${task?.name}\n${variant}`, async () => {
      const table: Table = { moves: new Map(), absent: new Map() };
      for (const module of this.describer.catalog.project.modules) await this.#enter(module, variant, task, table);
      return table;
    });
  }

  async #enter(
    module: Module,
    variant: string | undefined,
    task: Task | undefined,
    { moves, absent }: Table,
  ): Promise<void> {
    const { catalog } = this.describer;
    const [covered] = catalog.variantsSeenFrom(variant, module, task);
    const outline = await this.describer.outline(covered ?? catalog.merged(module, undefined), task);
    const built = await this.builtMoves(outline, task);
    // A module that is not taken from the build is known there by its name.
    const { group = '', version = '' } = catalog.merged(module, undefined).variables;
    const from = { group, artifactId: String(module.name.value), version };
    const leftOut = built.length === 0 ? outline.leftOut : undefined;
    const own =
      built.length > 0
        ? built
        : [{ from, to: leftOut ? from : { ...from, ...toData<Partial<Coordinates>>(outline.published) } }];
    const reason = leftOut ? `is not published: ${leftOut}` : `${task?.name} leaves out`;
    for (const move of own) {
      const key = `${move.from.group}:${move.from.artifactId}`;
      // A root often has the name of the module that is its library.
      if (leftOut && moves.has(key)) continue;
      moves.set(key, move);
      if (leftOut || !covered) absent.set(`${move.to.group}:${move.to.artifactId}`, `${module.path}, which ${reason}`);
      else absent.delete(`${move.to.group}:${move.to.artifactId}`);
    }
  }
}
