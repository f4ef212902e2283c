import { relative } from 'node:path';
import { unique } from '../../core/collections.js';
import { refusal } from '../../core/diagnostics.js';
import { toSlashes } from '../../core/paths.js';
import { matchesWildcards } from '../../core/patterns.js';
import { readChanges, requireClean } from '../../git/checkout.js';
import { tagName } from '../../git/tags.js';
import type { Facts } from '../state.js';
import type { Situation } from '../types.js';
import { previewOfHead, releaseEndingAtHead, releaseOfHead } from './earlier.js';
import { chooseTag } from './tag.js';
import { chooseNextVersion, chooseReleaseVersion, previewVersion, upcomingVersion } from './versions.js';

function kindOf({ branch, defaultBranch, settings }: Situation): Facts['kind'] {
  const matches = (pattern: string): boolean => matchesWildcards(pattern, branch.name);
  const isListed = branch.name === defaultBranch || settings.values.branches?.some(matches);
  return isListed && !branch.isPullRequest ? 'release' : 'preview';
}

async function requireUpToDate({ git, remote, branch, checkout }: Situation): Promise<void> {
  const pushed = remote?.branches.get(branch.name);
  if (!remote || !pushed || (await git.isAncestor(pushed, checkout.head))) return;
  // CI builds a pull request as a merge, of which a shallow clone does not have the parents.
  if (branch.isPullRequest && (await git.run(['cat-file', 'commit', 'HEAD'])).includes(`\nparent ${pushed}\n`)) return;
  throw refusal({
    code: 'git-behind',
    message: `${remote.name} has commits on ${branch.name} that this checkout lacks.`,
    fix: 'Pull them first.',
  });
}

/** Settles the kind of release, its versions and its tag, asking where that is wanted. Changes nothing. */
export async function decide(situation: Situation): Promise<Facts> {
  const { context, git, source, settings, branch, checkout, options, remote } = situation;
  const { diagnostics } = context;
  const kind = kindOf(situation);
  const common = {
    kind,
    branch: branch.name,
    startCommit: checkout.head,
    startBranch: branch.checkedOut,
    versionFiles: unique(source.spots.map(({ place }) => toSlashes(relative(checkout.topLevel, place.file)))),
  };
  const changes = await readChanges(git);
  const isPreview = kind === 'preview';
  const upcoming = await upcomingVersion(situation, isPreview);
  const earlier = isPreview
    ? await previewOfHead(situation, upcoming)
    : ((await releaseEndingAtHead(situation)) ?? (await releaseOfHead(situation, upcoming)));
  if (earlier) {
    // New files may be what that release left.
    requireClean({ ...changes, untracked: [] });
    return { ...common, ...earlier, keepsTag: true, alreadyReleased: true };
  }

  await diagnostics.collect(() => requireClean(changes));
  // A tag that was pushed to start this job stays good when its branch moves on.
  const isTagged = remote?.tags.get(tagName(settings.tagPattern, upcoming)) === checkout.head;
  if (!isTagged || source.spots.length > 0) await diagnostics.collect(() => requireUpToDate(situation));
  // Nobody should answer questions for a release that cannot start.
  if (options.ask) diagnostics.refuseOnErrors();

  const version = isPreview ? previewVersion(situation, upcoming) : await chooseReleaseVersion(situation, upcoming);
  const nextVersion = isPreview ? undefined : await chooseNextVersion(situation, version);
  const target = source.spots.length > 0 && source.current !== version ? undefined : checkout.head;
  const tag = await chooseTag(situation, tagName(settings.tagPattern, version), target, options.defaultTagExists);
  return { ...common, version, nextVersion, ...tag, alreadyReleased: false };
}
