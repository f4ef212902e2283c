import { basename } from 'node:path';
import type { Effective } from '../config/effective.js';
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
  /** The place of a key under `content`. */
  placeOf(...path: string[]): Place | undefined;
  /** The module's own file, else its folder. */
  modulePlace: Place;
  context: Context;
}

export function contentRequest({ module, variant, tree, variables }: Effective, context: Context): ContentRequest {
  const artifactIds = treesOf(module.layers, undefined).map((fragment) => textAt(fragment, 'artifactId'));
  const names = [variables.artifactId, ...artifactIds, String(module.name.value), basename(module.folder)];
  return {
    folder: module.folder,
    content: toData<Content>(tree.content ?? {}),
    baseNames: unique(names.filter((name) => name !== undefined)),
    version: variables.version,
    variant,
    packaging: textAt(tree, 'packaging'),
    placeOf: (...path) => leafAt(tree, 'content', ...path)?.origin,
    modulePlace: { file: module.ownLayer.file ?? module.folder },
    context,
  };
}
