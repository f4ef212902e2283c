import { type Effective, finish, finishForSpec } from '../config/effective.js';
import { merge } from '../config/merge/merge.js';
import { treesOf } from '../config/project/layers.js';
import { findModule, requireVariant, variantsToPublish } from '../config/project/select.js';
import type { Relocation } from '../config/project/version-files.js';
import { defaultLeaf, entriesOf, type Leaf, leafAt, mapOf, type Tree, type TreeMap, textAt } from '../config/tree.js';
import { impliedPackaging } from '../content/main-file.js';
import { type ContentRequest, contentRequest } from '../content/request.js';
import { cached } from '../core/collections.js';
import { refusal } from '../core/diagnostics.js';
import { mainExtension } from '../formats/coordinates.js';
import type { Catalog, Task } from './catalog.js';
import { type Standing, standingOf } from './left-out.js';
import { publishedCoordinates } from './published-coordinates.js';
import { SharedVersions } from './shared-versions.js';

/** One variant of one module as one task sees it, or as it is without a spec. */
export interface Description extends Effective, Standing {
  /** With all that it inherits. */
  spec?: TreeMap;
  /** `group`, `artifactId` and `version` after the variant mode and a snapshot spec have changed them. */
  published: TreeMap;
  content: ContentRequest;
  /** The entries marked `remove`, which take out those of a build's POM too. */
  removed?: TreeMap;
  /** Those of dependencies.yml. */
  relocations?: Relocation[];
  /** Whether the task's repository asks for a javadoc jar. */
  needsDocs?: boolean;
}

/** The artifacts that a module adds to a BOM. */
export type BomMembers = (outline: Description) => Promise<TreeMap[]>;

/** What is known of them without a build. */
export const declaredMembers: BomMembers = async ({ leftOut, published, tree }) => {
  const type = mainExtension(textAt(tree, 'packaging') ?? 'jar');
  return leftOut || type === 'pom'
    ? []
    : [mapOf({ ...published, type: type === 'jar' ? undefined : defaultLeaf(type) })];
};

export const isBom = ({ tree }: Effective): boolean => leafAt(tree, 'bom')?.value === true;

function removedEntries({ module, variant, tree }: Effective, spec: TreeMap | undefined): TreeMap {
  const ofVariant = variant === undefined ? [] : treesOf(module.layers, variant);
  const all = merge(...treesOf(module.layers, undefined), ...ofVariant, spec && merge(tree.defaultSpec, spec).pom);
  const lists = Object.entries(all).map(
    ([key, list]) => [key, entriesOf(list).filter((entry) => leafAt(entry, 'remove')?.value === true)] as const,
  );
  return Object.fromEntries(lists.filter(([, entries]) => entries.length > 0));
}

/** Completes effective POMs with what depends on files and on other modules. */
export class Describer {
  readonly #alone = new Map<string, Promise<Description>>();
  readonly #versions: SharedVersions;

  constructor(readonly catalog: Catalog) {
    this.#versions = new SharedVersions(catalog.project.root.folder, catalog.context);
  }

  /** Enough to know whether and where it is published. */
  outline(merged: Effective, task: Task | undefined): Promise<Description> {
    return cached(this.#alone, [merged.module.path, merged.variant, task?.name].join('\n'), async () => {
      const { context } = this.catalog;
      const spec = task && this.catalog.specOf(merged, task);
      const effective = spec ? finishForSpec(merged, spec, context) : finish(merged, context);
      const content = contentRequest(effective, context);
      const implied = content.packaging ?? (await impliedPackaging(content));
      const packaging = effective.tree.packaging ?? defaultLeaf(implied ?? 'jar');
      return {
        ...effective,
        tree: { ...effective.tree, packaging },
        published: publishedCoordinates(effective, task),
        content,
        needsDocs: task && this.catalog.types[task.type].needsDocs,
        removed: content.from && removedEntries(merged, spec),
        ...(await standingOf(effective, content)),
      };
    });
  }

  /** With the coordinates of the modules and libraries that it depends on, and all that it manages as a BOM. */
  async describe(
    merged: Effective,
    task: Task | undefined,
    membersOf: BomMembers = declaredMembers,
  ): Promise<Description> {
    const own = await this.outline(merged, task);
    const { diagnostics } = this.catalog.context;
    const tree = { ...own.tree };
    for (const key of ['dependencies', 'dependencyManagement'].filter((name) => name in tree)) {
      const resolved: Tree[] = [];
      for (const entry of entriesOf(tree[key])) {
        const entries = await diagnostics.collect(async () =>
          this.#versions.expand(await this.#withSibling(entry, own, task)),
        );
        resolved.push(...(entries ?? []));
      }
      tree[key] = resolved;
    }
    if (isBom(own) && own.content.from === undefined) {
      const members = await this.#bomMembers(own, task, membersOf);
      tree.dependencyManagement = await this.#versions.bomEntries(entriesOf(tree.dependencyManagement), members);
    }
    return { ...own, tree: await this.#versions.complete(tree), relocations: (await this.#versions.yml).relocations };
  }

  /** Of every module that the task publishes, also where the command covers the BOM alone. */
  async #bomMembers(own: Description, task: Task | undefined, membersOf: BomMembers): Promise<TreeMap[]> {
    const members: TreeMap[] = [];
    for (const module of this.catalog.project.modules) {
      for (const merged of this.catalog.variantsSeenFrom(own.variant, module, task)) {
        const outline = await this.outline(merged, task);
        if (!isBom(outline)) members.push(...(await membersOf(outline)));
      }
    }
    return members;
  }

  async #withSibling(dependency: TreeMap, own: Description, task: Task | undefined): Promise<TreeMap> {
    const reference = leafAt(dependency, 'module');
    if (!reference || reference.problem) return dependency;
    const sibling = await this.outline(this.#siblingVariant(dependency, reference, own, task), task);
    const { module, variant } = sibling;
    const isCovered = !task || this.catalog.variantsFor(module, task).some((covered) => covered.variant === variant);
    if ((sibling.leftOut && !sibling.isUpToBuild) || !isCovered) {
      this.catalog.context.diagnostics.warn({
        code: 'dependency-dangling',
        message: `${own.module.path} depends on ${module.path}, which ${sibling.leftOut ? `is not published: ${sibling.leftOut}` : `${task?.name} leaves out`}.`,
        place: reference.origin,
        fix: 'Publish it too, unless consumers can get it elsewhere.',
      });
    }
    const type = mainExtension(textAt(sibling.tree, 'packaging') ?? 'jar');
    const derived = Object.entries(sibling.published).map(([key, leaf]) => [key, textAt(leaf) ?? '']);
    if (type !== 'jar' && !dependency.classifier) derived.push(['type', type]);
    const values = derived.map(([key, value = '']) => [key, reference.derive(value, `the module ${module.path}`)]);
    return { ...dependency, ...Object.fromEntries(values), ...dependency };
  }

  #siblingVariant(dependency: TreeMap, reference: Leaf, own: Description, task: Task | undefined): Effective {
    const { catalog } = this;
    const module = findModule(catalog.project, String(reference.value), reference.origin);
    const stated = leafAt(dependency, 'variant');
    if (stated) requireVariant([module], String(stated.value), stated.origin);
    const offers = [
      stated ? variantsToPublish(module, [String(stated.value)]) : [],
      task ? catalog.variantsFor(module, task).map(({ variant }) => variant) : [],
      own.variant === undefined ? [] : variantsToPublish(module, catalog.selection.variants),
      variantsToPublish(module, undefined),
    ];
    const variants = offers.find((offer) => offer.length > 0) ?? [];
    const fitting = [own.variant, undefined].filter((variant) => variants.includes(variant));
    if (module !== own.module && (fitting.length > 0 || variants.length === 1)) {
      return catalog.merged(module, fitting.length > 0 ? fitting[0] : variants[0]);
    }
    if (module === own.module && stated && variants[0] !== own.variant) return catalog.merged(module, variants[0]);
    throw refusal({
      code: 'dependency-invalid',
      place: reference.origin,
      ...(module === own.module
        ? {
            message: `${module.path} depends on itself.`,
            fix: `Move the entry, or add {module: ${reference.value}, remove: true} to that module's own dependencies.`,
          }
        : {
            message: `${module.path} has several variants to depend on: ${variants.join(', ')}.`,
            fix: `Choose one, as in {module: ${reference.value}, variant: ${variants[0]}}.`,
          }),
    });
  }
}
