import { relative } from 'node:path';
import { unique } from '../../core/collections.js';
import { toSlashes } from '../../core/paths.js';
import { matchesWildcards } from '../../core/patterns.js';
import { readChanges, requireClean } from '../../git/checkout.js';
import { tagName } from '../../git/tags.js';
import type { Facts } from '../state.js';
import { hasStep, type Situation } from '../types.js';
import { requirePushed, requireUpToDate, warnOfStrandedTag } from './branch.js';
import {
  type Earlier,
  previewOfHead,
  releaseEndingAtHead,
  releaseOfHead,
  releaseWithoutAnnouncement,
  releaseWithoutChanges,
} from './earlier.js';
import { findMergedRelease } from './merged.js';
import { requireOwnTags } from './neighbours.js';
import { requireAscending } from './order.js';
import { chooseTag } from './tag.js';
import { decideForTagJob } from './tag-job.js';
import { chooseNextVersion, chooseReleaseVersion, previewVersion, upcomingVersion } from './versions.js';

export function kindOf({ branch, defaultBranch, settings }: Situation): Facts['kind'] {
  const matches = (pattern: string): boolean => matchesWildcards(pattern, branch.name);
  const isListed = branch.name === defaultBranch || settings.values.branches?.some(matches);
  return isListed && !branch.isPullRequest ? 'release' : 'preview';
}

async function findEarlier(situation: Situation, kind: Facts['kind'], upcoming: string): Promise<Earlier | undefined> {
  if (kind === 'preview') return previewOfHead(situation, upcoming);
  return (
    (await releaseEndingAtHead(situation)) ??
    (await releaseOfHead(situation, upcoming)) ??
    (await releaseWithoutChanges(situation, upcoming)) ??
    (await releaseWithoutAnnouncement(situation))
  );
}

/**
 * Decides the kind of release, its versions and its tag, and asks the user where that is wanted. It changes nothing.
 */
export async function decide(situation: Situation): Promise<Facts> {
  const { context, git, source, unit, units, branch, checkout, options, remote, strategy, jobTag } = situation;
  const { diagnostics } = context;
  const kind = kindOf(situation);
  const isPreview = kind === 'preview';
  const common = {
    kind,
    strategy,
    unit: units.length > 1 ? unit.lead.path : undefined,
    branch: branch.name,
    startCommit: checkout.head,
    startBranch: branch.checkedOut,
    versionFiles: [],
    alreadyReleased: false,
  };
  const changes = await readChanges(git);
  await requireOwnTags(situation);
  if (jobTag !== undefined) return { ...common, ...(await decideForTagJob(situation, jobTag, changes)) };

  const isProposed = strategy === 'pull-request' && !isPreview;
  const merged = isProposed ? await findMergedRelease(situation) : undefined;
  if (merged) {
    await diagnostics.collect(() => requireClean(changes));
    await diagnostics.collect(() => requireAscending(situation, merged.version));
    const tag = await chooseTag(situation, merged.tag, merged.mergedCommit, options.defaultTagExists);
    return { ...common, ...merged, ...tag };
  }

  const versionFiles = unique(source.spots.map(({ place }) => toSlashes(relative(checkout.topLevel, place.file))));
  const upcoming = await upcomingVersion(situation, isPreview);
  const earlier = await findEarlier(situation, kind, upcoming);
  if (earlier) {
    // Untracked files are allowed, since that release may have left them.
    requireClean({ ...changes, untracked: [] });
    if (strategy === 'push' && !isPreview) await warnOfStrandedTag(situation, earlier.tag);
    return { ...common, versionFiles, ...earlier, keepsTag: true, alreadyReleased: true };
  }

  await diagnostics.collect(() => requireClean(changes));
  // If the remote has the version's tag on HEAD, it does no harm that the branch has moved on.
  const isTagged = remote?.tags.get(tagName(unit.pattern, upcoming)) === checkout.head;
  if (!isTagged || source.spots.length > 0) await diagnostics.collect(() => requireUpToDate(situation));
  if (strategy !== 'push' && !isPreview) await diagnostics.collect(() => requirePushed(situation));
  // Nobody should answer questions for a release that cannot start.
  if (options.ask) diagnostics.refuseOnErrors();

  const version = isPreview ? previewVersion(situation, upcoming) : await chooseReleaseVersion(situation, upcoming);
  if (!isPreview) await diagnostics.collect(() => requireAscending(situation, version));
  const nextVersion = isPreview ? undefined : await chooseNextVersion(situation, version);
  const changesVersion = source.spots.length > 0 && source.current !== version;
  // Under `tag`, a changelog entry alone is not worth a commit that is on no branch.
  const writesEntry =
    !isPreview && (strategy !== 'tag' || changesVersion) && !isTagged && hasStep(situation, 'updateChangelog');
  const changelog = writesEntry ? situation.changelog : undefined;
  const makesCommit = isProposed || changelog !== undefined || changesVersion;
  const target = makesCommit ? undefined : checkout.head;
  const tag = await chooseTag(situation, tagName(unit.pattern, version), target, options.defaultTagExists);
  return { ...common, versionFiles, version, nextVersion, changelog, ...tag, isProposed: isProposed || undefined };
}
