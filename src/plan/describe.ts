import { type Effective, finish, finishForSpec } from '../config/effective.js';
import { findModule, requireVariant, variantsToPublish } from '../config/project/select.js';
import { defaultLeaf, entriesOf, type Leaf, leafAt, mapOf, type Tree, type TreeMap, textAt } from '../config/tree.js';
import { hasMainFile, impliedPackaging } from '../content/main-file.js';
import { type ContentRequest, contentRequest } from '../content/request.js';
import { cached } from '../core/collections.js';
import { refusal } from '../core/diagnostics.js';
import { isSnapshot, mainExtension } from '../formats/coordinates.js';
import type { Catalog, Task } from './catalog.js';

/** One variant of one module as one task sees it, or as it is without a spec. */
export interface Description extends Effective {
  /** With all that it inherits. */
  spec?: TreeMap;
  /** `group`, `artifactId` and `version` after the variant mode and a snapshot spec have changed them. */
  published: TreeMap;
  content: ContentRequest;
  /** Why it is not published, if it is not. */
  leftOut?: string;
}

const SNAPSHOT_SPEC = 'snapshot';

function publishedCoordinates({ tree, variant }: Effective, task: Task | undefined): TreeMap {
  const mode = variant === undefined ? undefined : textAt(tree, 'variantMode');
  const change = (leaf: Leaf | undefined, reason: string, edit: (text: string) => string): Leaf | undefined =>
    leaf?.derive(edit(String(leaf.value)), reason);
  let [artifactId, version] = [leafAt(tree, 'artifactId'), leafAt(tree, 'version')];
  if (mode === 'artifactId') artifactId = change(artifactId, 'the variant', (text) => `${text}-${variant}`);
  if (mode === 'version')
    version = change(version, 'the variant', (text) =>
      text.replace(/(-?SNAPSHOT)?$/, (end) => `-${variant}${end && '-SNAPSHOT'}`),
    );
  if (task?.specName === SNAPSHOT_SPEC && !isSnapshot(textAt(version) ?? '')) {
    version = change(version, 'the snapshot spec', (text) => `${text}-SNAPSHOT`);
  }
  return mapOf({ group: tree.group, artifactId, version });
}

async function reasonToLeaveOut({ module, tree }: Effective, content: ContentRequest): Promise<string | undefined> {
  const publish = leafAt(tree, 'publish')?.value;
  if (publish === false) return 'it has "publish: false"';
  if (module.leftOut) return module.leftOut;
  if (!module.hasModules || content.packaging === 'pom' || (await hasMainFile(content))) return undefined;
  return 'it has modules, and neither a main file nor "packaging: pom"';
}

/** Completes effective POMs with what depends on files and on other modules. */
export class Describer {
  readonly #alone = new Map<string, Promise<Description>>();

  constructor(readonly catalog: Catalog) {}

  /** Enough to know whether and where it is published. */
  outline(merged: Effective, task: Task | undefined): Promise<Description> {
    return cached(this.#alone, [merged.module.path, merged.variant, task?.name].join('\n'), async () => {
      const { context } = this.catalog;
      const spec = task && this.catalog.specOf(merged, task);
      const effective = spec ? finishForSpec(merged, spec, context) : finish(merged, context);
      const content = contentRequest(effective, context);
      const implied = content.packaging === undefined ? await impliedPackaging(content) : undefined;
      const packaging = effective.tree.packaging ?? defaultLeaf(implied ?? 'jar');
      return {
        ...effective,
        tree: { ...effective.tree, packaging },
        published: publishedCoordinates(effective, task),
        content,
        leftOut: await reasonToLeaveOut(effective, content),
      };
    });
  }

  /** With the coordinates of the modules that it depends on. */
  async describe(merged: Effective, task: Task | undefined): Promise<Description> {
    const own = await this.outline(merged, task);
    const tree = { ...own.tree };
    for (const key of ['dependencies', 'dependencyManagement'].filter((name) => name in tree)) {
      const resolved: Tree[] = [];
      for (const entry of entriesOf(tree[key])) {
        const sibling = await this.catalog.context.diagnostics.collect(() => this.#withSibling(entry, own, task));
        if (sibling) resolved.push(sibling);
      }
      tree[key] = resolved;
    }
    return { ...own, tree };
  }

  async #withSibling(dependency: TreeMap, own: Description, task: Task | undefined): Promise<TreeMap> {
    const reference = leafAt(dependency, 'module');
    if (!reference || reference.problem) return dependency;
    const sibling = await this.outline(this.#siblingVariant(dependency, reference, own, task), task);
    const { module, variant } = sibling;
    const isCovered = !task || this.catalog.variantsFor(module, task).some((covered) => covered.variant === variant);
    if (sibling.leftOut || !isCovered) {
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
