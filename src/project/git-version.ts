import { variantsOf } from '../config/layers.js';
import { type Leaf, leafAt, textAt } from '../config/tree.js';
import { cached } from '../core/collections.js';
import type { Context } from '../core/context.js';
import { DeployerError } from '../core/diagnostics.js';
import { type Effective, GIT_VERSION, mergeLayers } from './effective.js';
import type { Module } from './module.js';

/** A first look that spares other projects the merging. */
const mentionsGit = ({ layers, overrides }: Module): boolean =>
  overrides.includes(`version=${GIT_VERSION}`) ||
  layers.some(({ fragments }) => fragments.some(({ tree }) => textAt(tree, 'version') === GIT_VERSION));

async function askGit(stated: Leaf, merged: Effective, context: Context): Promise<Leaf> {
  const { versionFromGit } = await import('./version-from-git.js');
  try {
    return stated.derive(await versionFromGit(merged, context), GIT_VERSION);
  } catch (thrown) {
    const [problem] = thrown instanceof DeployerError ? thrown.diagnostics : [];
    if (!problem) throw thrown;
    return Object.assign(stated.derive(GIT_VERSION, GIT_VERSION), { problem: { ...problem, place: stated.origin } });
  }
}

/**
 * Finds what `version: git` stands for. The outermost module that has the line decides for all that inherit it.
 * The `earlier` modules keep their answer, as a build may have left the tree dirty since.
 */
export async function resolveGitVersions(
  modules: Iterable<Module>,
  earlier: readonly Module[],
  context: Context,
): Promise<void> {
  const byLine = new Map(
    earlier.flatMap(({ gitVersion }) =>
      gitVersion ? [[`${gitVersion.origin.file}:${gitVersion.origin.line}`, Promise.resolve(gitVersion)] as const] : [],
    ),
  );
  for (const module of [...modules].filter(mentionsGit)) {
    for (const variant of [undefined, ...variantsOf(module.layers)]) {
      const merged = mergeLayers(module, variant, context);
      const stated = leafAt(merged.tree, 'version');
      if (stated?.value !== GIT_VERSION || module.gitVersion) continue;
      const { file, line } = stated.origin;
      module.gitVersion = await cached(byLine, `${file}:${line}`, () => askGit(stated, merged, context));
    }
  }
}
