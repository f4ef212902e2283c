import { compareAsMaven } from '../../formats/maven/version-order.js';
import { nextRelease } from '../../git/next-release.js';
import { GIT_VERSION } from '../../project/effective.js';
import { changesOf } from '../history.js';
import type { Situation } from '../types.js';
import { type Bump, bumpVersion, releaseVersionOf, requireVersion } from './bump.js';

export interface Proposal {
  version: string;
  /** Why, where the version is not simply that of the file. */
  reason?: string;
}

/**
 * The version that the unit's next release should have, unless a person names one. It is the one place where the size
 * of the step is chosen. With no commit since the last release, it is that release's version.
 */
export async function proposeVersion(situation: Situation): Promise<Proposal> {
  const { source, settings, strategy } = situation;
  const { bump } = settings.values;
  if (source.current === GIT_VERSION) {
    const history = await (situation.units.length > 1 ? changesOf(situation) : situation.history());
    return history.prior && history.commits.length === 0
      ? { version: history.prior.version }
      : nextRelease(history, 'major');
  }
  requireVersion(source.current, source.place);
  const ofFile = { version: releaseVersionOf(source.current, bump ?? 'next') };
  if (strategy === 'push') return ofFile;

  // Under the other strategies no release writes the next version, so the file may lag behind the tags.
  const history = await changesOf(situation);
  const { prior, commits } = history;
  if (!prior) return ofFile;
  const next = (step: Bump, reason: string): Proposal => ({
    version: bumpVersion(prior.version, step) ?? prior.version,
    reason,
  });
  const { type, reason } = nextRelease(history, 'major');
  const follows = `It follows ${prior.name}.`;
  const byCommits = strategy === 'pull-request' && bump === undefined;
  const ofTags =
    byCommits && type !== 'patch'
      ? next(type, reason)
      : next(bump ?? (byCommits ? patchOf(prior.version) : 'next'), byCommits ? reason : follows);
  const lowest = commits.length === 0 ? { version: prior.version } : ofTags;
  return compareAsMaven(ofFile.version, lowest.version) > 0 ? ofFile : lowest;
}

/** A fix after `1.2` is `1.2.1`, and after `1.2.0-rc1` it is `1.2.0-rc2`. */
function patchOf(version: string): Bump {
  return /^\d+(\.\d+)?$/.test(version) ? 'bugfix' : 'next';
}
