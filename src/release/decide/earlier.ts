import { linesOf } from '../../git/git.js';
import { type ReleaseTag, readReleaseTag } from '../../git/release-tag.js';
import { tagName, versionIn } from '../../git/tags.js';
import { GIT_VERSION } from '../../project/effective.js';
import { githubSettings } from '../github/repository.js';
import { changesOf } from '../history.js';
import { hasStep, type Situation } from '../types.js';
import { previewParts } from './versions.js';

// These functions recognise from git alone that a release has been made. A finished release leaves no state file, and
// another machine never has one.

export interface Earlier {
  version: string;
  tag: string;
  nextVersion?: string;
  /** These two have the meaning that they have in `Facts`. */
  isSettled?: boolean;
  hasLaterCommits?: boolean;
}

/** The release whose last commit, the one that sets the next version, is HEAD. */
export async function releaseEndingAtHead(situation: Situation): Promise<Earlier | undefined> {
  const { git, settings, source, branch, options, unit, strategy } = situation;
  if (source.spots.length === 0 || strategy !== 'push') return undefined;
  const match = `--match=${tagName(unit.pattern, '[0-9]*')}`;
  const tag = await git.query(['describe', '--tags', '--abbrev=0', match, 'HEAD^']);
  const version = tag && versionIn(tag, unit.pattern);
  if (!tag || !version || (options.releaseVersion ?? version) !== version) return undefined;
  const earlier = { version, tag, nextVersion: source.current };
  const expected = settings.text('nextCommitMessage', { ...earlier, branch: branch.name });
  const [message, commitCount] = await Promise.all([
    git.run(['log', '-1', '--no-show-signature', '--format=%B']),
    git.run(['rev-list', '--count', `refs/tags/${tag}..HEAD`]),
  ]);
  // Hooks may add trailers to the message.
  return commitCount === '1' && linesOf(message)[0]?.trim() === linesOf(expected)[0]?.trim() ? earlier : undefined;
}

/** Reads the tag, if `deployer release` made it and went on to publish the files. */
async function finishedTag({ git, remote, steps }: Situation, tag: string): Promise<ReleaseTag | undefined> {
  const names = steps.map(({ name }) => name);
  const pushed = remote?.tags.get(tag);
  if (remote && (!pushed || names.indexOf('pushChanges') < names.indexOf('publishArtifacts'))) return undefined;
  const found = await readReleaseTag(git, tag, remote && { name: remote.name, pushed });
  return found?.checksums ? found : undefined;
}

/** Whether `deployer release` made this tag from HEAD, and went on to publish the files. */
export async function isFinished(situation: Situation, tag: string): Promise<boolean> {
  const { checkout, source, unit, changelog } = situation;
  const found = await finishedTag(situation, tag);
  const makesCommit =
    changelog !== undefined || (source.spots.length > 0 && source.current !== versionIn(tag, unit.pattern));
  return found?.commit === checkout.head || (makesCommit && found?.parent === checkout.head);
}

/**
 * The last release, if the unit has not changed since. A project with one unit and a version file is exempt under
 * `push`, where the file always names a new version.
 */
export async function releaseWithoutChanges(situation: Situation, upcoming: string): Promise<Earlier | undefined> {
  const { strategy, units, source, options, checkout, remote } = situation;
  if (strategy === 'push' && units.length === 1 && source.current !== GIT_VERSION) return undefined;
  const { prior, commits } = await changesOf(situation);
  if (!prior || commits.length > 0 || (options.releaseVersion ?? prior.version) !== prior.version) return undefined;
  // Under `push` the file is always ahead of the tag. Under another strategy, a person has raised it to get a release.
  if (strategy !== 'push' && upcoming !== prior.version) return undefined;
  const isMadeByRelease = (await finishedTag(situation, prior.name)) !== undefined;
  // A tag that a person has put on HEAD is yet to be published.
  const isPending = prior.base === checkout.head || (remote !== undefined && !remote.tags.has(prior.name));
  if (!isMadeByRelease && isPending && strategy !== 'pull-request') return undefined;
  return { version: prior.version, tag: prior.name, isSettled: !isMadeByRelease || undefined };
}

/** Under `pull-request`: the last release, if the job that published it ended before it had made the GitHub release. */
export async function releaseWithoutAnnouncement(situation: Situation): Promise<Earlier | undefined> {
  const { strategy, unit, options } = situation;
  const github = strategy === 'pull-request' && hasStep(situation, 'publishGithubRelease') && githubSettings(situation);
  // Assets would need the files of that job's build.
  if (!github || github.assets || options.releaseVersion !== undefined) return undefined;
  const { prior, commits } = await situation.historyOf(unit);
  if (!prior || !(await finishedTag(situation, prior.name))) return undefined;
  const isAnnounced = await (await import('../github/find-release.js')).isPublished(situation, prior.name);
  return isAnnounced ? undefined : { version: prior.version, tag: prior.name, hasLaterCommits: commits.length > 0 };
}

export async function releaseOfHead(situation: Situation, version: string): Promise<Earlier | undefined> {
  const tag = tagName(situation.unit.pattern, version);
  return (await isFinished(situation, tag)) ? { version, tag } : undefined;
}

export async function previewOfHead(situation: Situation, upcoming: string): Promise<Earlier | undefined> {
  const { git, remote, unit } = situation;
  const [start, end] = previewParts(situation, upcoming);
  const tags = remote ? [...remote.tags.keys()] : linesOf(await git.run(['tag', '--list', '--no-column']));
  for (const tag of tags.sort().reverse()) {
    const version = versionIn(tag, unit.pattern);
    if (version?.startsWith(start) && version.endsWith(end) && (await isFinished(situation, tag)))
      return { version, tag };
  }
  return undefined;
}
