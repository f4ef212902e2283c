import { keysOf, ROOT_SCHEMA } from '../config/document/schema.js';
import { secretName } from '../config/secrets.js';
import { leafAt, mapLeaves, mapOf, type Origins, originsOf, type TreeMap, toData } from '../config/tree.js';
import type { EffectivePom } from '../config/types.js';
import { type Diagnostic, refusal } from '../core/diagnostics.js';
import { MASK } from '../core/masker.js';
import { taskGraphOf } from '../deploy/load-tasks.js';
import type { Coordinates } from '../formats/maven/coordinates.js';
import { writePom } from '../formats/pom/writer.js';
import { noteIfProvisional } from '../project/build-notices.js';
import { findTask } from '../project/choose-tasks.js';
import { findModule, variantsToPublish } from '../project/find-modules.js';
import { loadProject } from '../project/load.js';
import { resolveModule } from '../project/resolved-module.js';
import { isStated } from '../project/stated-values.js';
import { getsModuleMetadata } from '../publications/declared/module-metadata.js';
import { publishedPom } from '../publications/declared/pom.js';
import { withDependencies } from '../publications/dependencies.js';
import { describeOrigin } from './origin.js';
import { type Options, runConfined } from './run.js';

export interface EffectivePomOptions extends Options {
  /** A module's folder or name. Default: the module of the working folder. */
  module?: string;
  variant?: string;
  /** A task's name, a type, a spec's name, or `type:name`. */
  spec?: string;
  /** Puts each value's origin into `xml`, as a comment. */
  explain?: boolean;
}

export interface EffectivePomResult {
  /** The merged configuration. A secret written out in it is masked. */
  pom: EffectivePom;
  /** Where each value was stated, by paths such as `developers.0.name`. */
  origins: Origins;
  /**
   * The coordinates after the variant mode and a snapshot spec have changed them. An unpublished module may lack some.
   */
  coordinates: Partial<Coordinates>;
  /** The POM as it would be published. */
  xml: string;
  /** Whether `xml` lacks what the module's build adds to it. */
  isXmlPartial: boolean;
  diagnostics: Diagnostic[];
}

function orderedAndMasked(tree: TreeMap): TreeMap {
  const ordered = mapOf(Object.fromEntries(keysOf(ROOT_SCHEMA).map((key) => [key, tree[key]])));
  return mapLeaves(ordered, (leaf) =>
    leaf.kind === 'secret' && !leaf.problem && !secretName(String(leaf.value)) ? leaf.with(MASK) : leaf,
  );
}

/** One module's effective POM. Needs no built files and no secrets. */
export function effectivePom(options: EffectivePomOptions = {}): Promise<EffectivePomResult> {
  return runConfined(options, async (context) => {
    const project = await loadProject(options, context);
    const module = options.module === undefined ? project.current : findModule(project, options.module);
    const variants = options.variant === undefined ? undefined : [options.variant];
    const graph = taskGraphOf(project, { modules: [module.path], variants }, context);
    const merged = graph.merged(module, variants && variantsToPublish(module, variants)[0]);
    const task = options.spec === undefined ? undefined : findTask(options.spec, graph);
    if (task && !graph.specOf(merged, task)) {
      const message = `Only another variant declares the spec of ${task.name}.`;
      throw refusal({ code: 'task-unknown', message, fix: 'Name that variant with --variant.' });
    }
    const resolved = await withDependencies(await resolveModule(merged, task, graph), graph);
    const { pom, origins } = publishedPom(resolved, context);
    const built =
      resolved.content.from &&
      (await (await import('../publications/built/preview.js')).previewBuiltPom(resolved, graph));
    if (resolved.isAsked && !['group', 'version'].every((key) => isStated(leafAt(resolved.tree, key), module)))
      noteIfProvisional(graph, 'the group and version');
    const tree = orderedAndMasked(resolved.tree);
    const annotate = (path: string): string | undefined => origins[path] && describeOrigin(origins[path], context);
    const hasModuleMetadata = resolved.content.from === undefined && getsModuleMetadata(resolved, pom);
    const builtXml = options.explain ? undefined : built?.xml;
    return {
      pom: toData<EffectivePom>(tree),
      origins: originsOf(tree),
      coordinates: built?.coordinates ?? toData<Partial<Coordinates>>(resolved.published),
      xml: builtXml || writePom(pom, { annotate: options.explain ? annotate : undefined, hasModuleMetadata }),
      isXmlPartial: resolved.content.from !== undefined && (!built || options.explain === true),
    };
  });
}
