import { linesOf } from '../../git/git.js';
import { tagName, versionIn } from '../../git/tags.js';
import { CHECKSUMS_HEADING } from '../steps/tag.js';
import type { Situation } from '../types.js';
import { previewParts } from './versions.js';

// A release that ran to its push leaves no state behind, and none reaches another machine. The repository tells.

export interface Earlier {
  version: string;
  tag: string;
  nextVersion?: string;
}

/** The release whose last commit, the one that sets the next version, is HEAD. */
export async function releaseEndingAtHead(situation: Situation): Promise<Earlier | undefined> {
  const { git, settings, source, branch, options } = situation;
  if (source.spots.length === 0) return undefined;
  const match = `--match=${tagName(settings.tagPattern, '[0-9]*')}`;
  const tag = await git.query(['describe', '--tags', '--abbrev=0', match, 'HEAD^']);
  const version = tag && versionIn(tag, settings.tagPattern);
  if (!tag || !version || (options.releaseVersion ?? version) !== version) return undefined;
  const earlier = { version, tag, nextVersion: source.current };
  const expected = settings.text('nextCommitMessage', { ...earlier, branch: branch.name });
  const [message, changed] = await Promise.all([
    git.run(['log', '-1', '--no-show-signature', '--format=%B']),
    git.run(['rev-list', '--count', `refs/tags/${tag}..HEAD`]),
  ]);
  // Hooks may add trailers to the message.
  return changed === '1' && linesOf(message)[0]?.trim() === linesOf(expected)[0]?.trim() ? earlier : undefined;
}

/** Whether a release made this tag from HEAD, and got past publishing. */
async function isFinished(
  { git, remote, checkout, steps, source, settings }: Situation,
  tag: string,
): Promise<boolean> {
  const names = steps.map(({ name }) => name);
  if (remote && (!remote.tags.has(tag) || names.indexOf('pushChanges') < names.indexOf('publishArtifacts')))
    return false;
  let ref = `refs/tags/${tag}`;
  if (remote && (await git.commitOf(ref)) !== remote.tags.get(tag)) {
    await git.run(['fetch', '--quiet', '--no-tags', '--', remote.name, ref]);
    ref = 'FETCH_HEAD';
  }
  const object = await git.query(['cat-file', 'tag', ref]);
  if (!object?.includes(CHECKSUMS_HEADING)) return false;
  if ((await git.commitOf(ref)) === checkout.head) return true;
  const makesCommit = source.spots.length > 0 && source.current !== versionIn(tag, settings.tagPattern);
  return makesCommit && (await git.commitOf(`${ref}^`)) === checkout.head;
}

export async function releaseOfHead(situation: Situation, version: string): Promise<Earlier | undefined> {
  const tag = tagName(situation.settings.tagPattern, version);
  return (await isFinished(situation, tag)) ? { version, tag } : undefined;
}

export async function previewOfHead(situation: Situation, upcoming: string): Promise<Earlier | undefined> {
  const { git, remote, settings } = situation;
  const [start, end] = previewParts(situation, upcoming);
  const tags = remote ? [...remote.tags.keys()] : linesOf(await git.run(['tag', '--list', '--no-column']));
  for (const tag of tags.sort().reverse()) {
    const version = versionIn(tag, settings.tagPattern);
    if (version?.startsWith(start) && version.endsWith(end) && (await isFinished(situation, tag)))
      return { version, tag };
  }
  return undefined;
}
