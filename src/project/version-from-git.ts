import type { Context } from '../core/context.js';
import { readChanges, readCheckout } from '../git/checkout.js';
import { Git } from '../git/git.js';
import { nextRelease, readHistory, versionsAt } from '../git/history.js';
import type { Effective } from './effective.js';
import { tagPatternOf } from './templates.js';

/** What `version: git` stands for: the tag at HEAD if the tree is clean, else the next version as a snapshot. */
export async function versionFromGit(merged: Effective, context: Context): Promise<string> {
  const git = new Git(merged.module.folder, context);
  const pattern = tagPatternOf(merged);
  const checkout = await readCheckout(git);
  const [[tagged], { tracked, untracked }] = await Promise.all([
    versionsAt(git, checkout.head, pattern),
    readChanges(git),
  ]);
  // A deploy to a folder leaves new files, and must find the same version when it runs again.
  const isClean = tracked.length === 0 && !untracked.some((path) => /(^|\/)src\//.test(path));
  if (tagged && isClean) return tagged;
  const history = await readHistory(git, checkout, { pattern });
  if (history.prior && history.commits.length === 0 && isClean) return history.prior.version;
  return `${nextRelease(history, 'major').version}-SNAPSHOT`;
}
