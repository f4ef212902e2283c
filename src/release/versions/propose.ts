import type { Comparison } from '../../compare/sections.js';
import { isPrerelease } from '../../formats/maven/version-kinds.js';
import { compareAsMaven } from '../../formats/maven/version-order.js';
import { nextRelease } from '../../git/next-release.js';
import type { ReleaseType } from '../../git/release-type.js';
import { GIT_VERSION } from '../../project/effective.js';
import type { Unit } from '../../project/units.js';
import { unreleasedChanges } from '../history.js';
import type { ReleaseSetup } from '../types.js';
import { type Bump, bumpVersion, releaseVersionOf, requireVersion } from './bump.js';

interface Proposal {
  version: string;
  /** Why this version is proposed, unless it is simply that of the version file. */
  reason?: string;
  /** With a `compatibility` section: how the checkout differs from the release `prior`. */
  compared?: { prior: string; comparison: Comparison };
}

/** The `bump` for a type of release. A fix after `1.2` is `1.2.1`, and after `1.2.0-rc1` it is `1.2.0-rc2`. */
function bumpFor(type: ReleaseType, version: string): Bump {
  if (isPrerelease(version)) return 'next';
  if (type !== 'patch') return type;
  return /^\d+(\.\d+){3}/.test(version) ? 'next' : 'bugfix';
}

/**
 * The version that the file, the tags and the commits lead to. Without a new commit, it is that of the last release.
 */
async function versionByCommits(setup: ReleaseSetup): Promise<Proposal> {
  const { source, settings, strategy } = setup;
  const { bump } = settings.values;
  const isFromGit = source.current === GIT_VERSION;
  if (!isFromGit) requireVersion(source.current, source.place);
  const fromFile = isFromGit ? undefined : { version: releaseVersionOf(source.current, bump ?? 'next') };
  // Only under `push` does a release write the next version. Otherwise the file may lag behind the tags.
  if (fromFile && strategy === 'push') return fromFile;

  const history = await unreleasedChanges(setup);
  const { prior, commits } = history;
  const byCommits = nextRelease(history, 'major');
  if (!prior) return fromFile ?? byCommits;
  if (!fromFile) return commits.length > 0 ? byCommits : { version: prior.version };

  const stated = bump ?? (strategy === 'tag' ? 'next' : undefined);
  const next = bumpVersion(prior.version, stated ?? bumpFor(byCommits.type, prior.version));
  const reason = stated ? `The last release is ${prior.name}.` : byCommits.reason;
  const fromTags = next && commits.length > 0 ? { version: next, reason } : { version: prior.version };
  return compareAsMaven(fromFile.version, fromTags.version) > 0 ? fromFile : fromTags;
}

/** With a `compatibility` section, raises the version to the step that the changes since the last release need. */
async function raisedIfNeeded(proposal: Proposal, setup: ReleaseSetup): Promise<Proposal> {
  const { graph, source, strategy } = setup;
  const hasGate = graph.modules.some((module) => graph.allVariants(module).some(({ tree }) => tree.compatibility));
  // Under `push` a person has written the version into its file, and the gate refuses it if it is too low.
  if (!hasGate || (strategy === 'push' && source.current !== GIT_VERSION)) return proposal;
  const { prior, commits } = await unreleasedChanges(setup);
  if (!prior || commits.length === 0) return proposal;
  const { compareWithPrior, versionNeeded } = await import('./compare-with-prior.js');
  const comparison = await compareWithPrior(setup, prior.version, proposal.version);
  if (!comparison) return proposal;
  const compared = { prior: prior.version, comparison };
  const version = versionNeeded(comparison, prior.version, proposal.version);
  const reason = `The changes since ${prior.name} need a ${comparison.requiredBump} release, so ${proposal.version} becomes ${version}.`;
  return version ? { version, reason, compared } : { ...proposal, compared };
}

/** A comparison takes a build, so each unit's proposal is worked out only once. */
const proposals = new WeakMap<Unit, Promise<Proposal>>();

/**
 * The version that the unit's next release should have, unless a person names one. It is the one place where the size
 * of a release's step is chosen. A preview promises nothing, and is not worth a comparison.
 */
export function proposeVersion(setup: ReleaseSetup, isPreview: boolean = false): Promise<Proposal> {
  if (isPreview) return versionByCommits(setup);
  const proposal = proposals.get(setup.unit) ?? versionByCommits(setup).then((first) => raisedIfNeeded(first, setup));
  proposals.set(setup.unit, proposal);
  return proposal;
}
