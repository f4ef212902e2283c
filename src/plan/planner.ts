import { type Built, primaryOf } from '../builds/types.js';
import type { Effective } from '../config/effective.js';
import { defaultLeaf, problemsIn, toData } from '../config/tree.js';
import { Inspector } from '../content/inspector.js';
import { Diagnostics, error } from '../core/diagnostics.js';
import { type Coordinates, isMarker } from '../formats/coordinates.js';
import type { BuildSettings, Kept, PlanOptions, Publication } from '../model/plan.js';
import { Builds } from './builds.js';
import type { Task } from './catalog.js';
import { declaredPublication, describedPublication, type Workbench } from './declared-publication.js';
import { type Describer, type Description, declaredMembers } from './describe.js';
import { DynamicVersions } from './dynamic-versions.js';
import { withMarkers } from './markers.js';
import { publishedPom } from './published-pom.js';
import { publishedAs, Renames } from './renames.js';

const listOf = <T>(item: T | undefined): T[] => (item === undefined ? [] : [item]);

/** Plans the publications of each module, from what pom.yaml declares or from what its build has. */
export class Planner {
  readonly #workbench: Workbench;
  readonly #builds: Builds;
  readonly #renames: Renames;

  constructor(
    readonly describer: Describer,
    private readonly tasks: readonly Task[],
    readonly options: PlanOptions,
  ) {
    const { context, project } = describer.catalog;
    const inspector = new Inspector(context);
    this.#workbench = {
      inspector,
      versions: new DynamicVersions(project.root.folder, options.mayBuild === false, context),
    };
    this.#builds = new Builds(describer, tasks, options, inspector);
    this.#renames = new Renames(describer, this.#builds);
  }

  get kept(): Kept {
    return {
      tasks: this.tasks.map(({ name }) => name),
      gradleRoots: this.#builds.gradleRoots,
      snapshots: [...this.#workbench.versions.snapshots],
    };
  }

  /** For a module whose scripts do not tell. */
  async isPublishedByBuild(outline: Description, task: Task): Promise<boolean> {
    return outline.isUpToBuild === true && (await this.#builds.of(outline, task)).publications.length > 0;
  }

  async buildSettings(task: Task): Promise<BuildSettings> {
    const { catalog } = this.describer;
    const projects: BuildSettings['projects'] = [];
    for (const module of catalog.project.modules) {
      const [merged = catalog.merged(module, undefined)] = catalog.variantsSeenFrom(undefined, module, task);
      const outline = await this.describer.outline(merged, task);
      const built = (await this.#renames.builtMoves(outline, task)).map(({ to }) => to).filter((to) => !isMarker(to));
      const [own] = built.sort((a, b) => a.artifactId.length - b.artifactId.length);
      if (own || !outline.leftOut)
        projects.push({ folder: module.folder, ...(own ?? toData<Coordinates>(outline.published)) });
    }
    return { properties: catalog.project.givenProperties, projects };
  }

  describe(merged: Effective, task: Task): Promise<Description> {
    return this.describer.describe(merged, task, async (member) => {
      const moves = await this.#renames.builtMoves(member, task);
      const isParent = member.content.from === 'maven' && member.module.hasModules;
      if (moves.length === 0 || isParent) return isParent ? [] : declaredMembers(member);
      const artifacts = moves.map(({ to }) => to).filter((to) => !isMarker(to));
      return artifacts.map((to) =>
        Object.fromEntries(Object.entries(to).map(([key, value]) => [key, defaultLeaf(value)])),
      );
    });
  }

  /** Every fault is reported; a publication that cannot be planned at all is left out. */
  async publicationsOf(description: Description, task: Task): Promise<Publication[]> {
    const { tree, content } = description;
    const unresolved = problemsIn([tree.content ?? {}, tree.version ?? {}, tree.group ?? {}]);
    content.context.diagnostics.add(...unresolved.map(error));
    let publications: Publication[];
    if (unresolved.length > 0) publications = listOf(await describedPublication(description, [], this.#workbench));
    else if (content.from === undefined) publications = listOf(await declaredPublication(description, this.#workbench));
    else publications = await this.#taken(description, task);
    return withMarkers(publications, description, this.#workbench.inspector);
  }

  async #taken(description: Description, task: Task): Promise<Publication[]> {
    const { context, packaging } = description.content;
    // Faults of pom.yaml come first: they need no build, and could not be laid over its POM.
    const own = new Diagnostics();
    publishedPom(description, { ...context, diagnostics: own });
    own.refuseOnErrors();

    const built = await this.#builds.of(description, task);
    const isPlainPom = packaging === 'pom' && built.problems[0]?.code === 'publication-missing';
    if (isPlainPom) return listOf(await declaredPublication(description, this.#workbench));
    context.diagnostics.add(...built.problems.map(error));
    if (built.publications.length === 0) return listOf(await describedPublication(description, [], this.#workbench));
    return this.#laidOver(built, description, task);
  }

  async #laidOver(built: Built, description: Description, task: Task): Promise<Publication[]> {
    const { takenPublication } = await import('./taken-publication.js');
    const redirect = await this.#renames.redirectFor(description, task);
    const primary = primaryOf(built);
    const publications: Publication[] = [];
    for (const each of built.publications) {
      const taking = {
        built: each,
        to: publishedAs(each.coordinates, built, description, task),
        redirect,
        isPrimary: each === primary,
      };
      const publication = await description.content.context.diagnostics.collect(() =>
        takenPublication(taking, description, this.#workbench),
      );
      if (publication) await this.#renames.warnOfDangling(publication, task);
      publications.push(...listOf(publication));
    }
    return publications;
  }
}
