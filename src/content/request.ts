import { basename } from 'node:path';
import type { Effective } from '../config/effective.js';
import type { BuildTool } from '../config/project/build-modules.js';
import { treesOf } from '../config/project/layers.js';
import { leafAt, textAt, toData } from '../config/tree.js';
import type { Content } from '../config/types.js';
import { unique } from '../core/collections.js';
import type { Context } from '../core/context.js';
import type { Place } from '../core/diagnostics.js';

/** What is known of a module when its files are looked for. */
export interface ContentRequest {
  folder: string;
  content: Content;
  /** What a build may have called its files. */
  baseNames: string[];
  /** The version that the build made. */
  version: string | undefined;
  variant: string | undefined;
  /** Only if it was given. */
  packaging: string | undefined;
  /** Absent where the files are those that pom.yaml declares. */
  from: BuildTool | 'repository' | undefined;
  isShaded: boolean;
  /** The place of a key under `content`. */
  placeOf(...path: string[]): Place | undefined;
  /** The module's own file, else its folder. */
  modulePlace: Place;
  context: Context;
}

const SHADING_FLAGS = ['shade', 'relocate', 'trim'];

function sourceOf({ from, artifact }: Content, { module, tree }: Effective): ContentRequest['from'] {
  // A staged BOM is taken as it is; otherwise it is made here.
  if (typeof from === 'object') return 'repository';
  if (from === 'none' || leafAt(tree, 'bom')?.value === true) return undefined;
  if (from !== undefined) return from as BuildTool;
  return artifact === undefined ? module.build?.tool : undefined;
}

export function contentRequest(effective: Effective, context: Context): ContentRequest {
  const { module, variant, tree, variables } = effective;
  const content = toData<Content>(tree.content ?? {});
  const artifactIds = treesOf(module.layers, undefined).map((fragment) => textAt(fragment, 'artifactId'));
  const names = [variables.artifactId, ...artifactIds, String(module.name.value), basename(module.folder)];
  return {
    folder: module.folder,
    content,
    from: sourceOf(content, effective),
    isShaded: content.shaded ?? module.build?.flags?.some((flag) => SHADING_FLAGS.includes(flag)) ?? false,
    baseNames: unique(names.filter((name) => name !== undefined)),
    version: variables.version,
    variant,
    packaging: leafAt(tree, 'bom')?.value === true ? 'pom' : textAt(tree, 'packaging'),
    placeOf: (...path) => leafAt(tree, 'content', ...path)?.origin,
    modulePlace: { file: module.ownLayer.file ?? module.folder },
    context,
  };
}
