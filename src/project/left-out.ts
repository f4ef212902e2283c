import { join } from 'node:path';
import { leafAt } from '../config/tree.js';
import { hasMainFile } from '../content/main-file.js';
import type { ContentRequest } from '../content/request.js';
import { isFolder } from '../core/paths.js';
import type { Effective } from './effective.js';

export interface Omission {
  /** Why it is not published, if it is not. */
  leftOut?: string;
  /** Set if it is published all the same where its build turns out to have a publication for it. */
  isUpToBuild?: boolean;
}

const ONLY_MODULES = 'it has modules, and neither a main file nor "packaging: pom"';

async function omissionOfParent({ module }: Effective, content: ContentRequest): Promise<Omission> {
  const { from, packaging } = content;
  if (packaging === 'pom') return {};
  if (from === undefined) return (await hasMainFile(content)) ? {} : { leftOut: ONLY_MODULES };
  if (module.build?.isSkipped) return { leftOut: 'its build does not publish it' };
  // Maven's modules need their parent. The others make a jar even for a root without sources.
  const hasContent = from === 'maven' || (from !== 'repository' && isFolder(join(module.folder, 'src', 'main')));
  return hasContent ? {} : { leftOut: ONLY_MODULES, isUpToBuild: true };
}

export async function omissionOf(effective: Effective, content: ContentRequest): Promise<Omission> {
  const { module, tree } = effective;
  if (leafAt(tree, 'publish')?.value === false) return { leftOut: 'it has "publish: false"' };
  if (module.leftOut) return { leftOut: module.leftOut, isUpToBuild: module.isUndecided && content.from !== undefined };
  return module.hasModules ? omissionOfParent(effective, content) : {};
}
