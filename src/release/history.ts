import { escapeRegExp } from '../core/patterns.js';
import { type Commit, changesSince, commitsSince } from '../git/commits.js';
import { concerns, type History, readHistory } from '../git/history.js';
import type { Release, Situation } from './types.js';

/** Whether a release made the commit to set a version, be it of this unit or of another. */
export function isVersionCommit({ message }: Commit, { settings }: Pick<Situation, 'settings'>): boolean {
  const [version, name] = ['\x01', '\x02'];
  const anyRelease = { version, nextVersion: version, tag: version, branch: name, artifactId: name };
  return (['commitMessage', 'nextCommitMessage'] as const).some((key) => {
    const [subject = ''] = settings.text(key, anyRelease).split('\n');
    const pattern = escapeRegExp(subject).replaceAll(version, String.raw`\S*\d\S*`).replaceAll(name, String.raw`\S+`);
    // A release pull request can be of several units, and a forge adds its number.
    return new RegExp(String.raw`^${pattern}(, .*)?( \([#!]\d+\))?(\n|$)`).test(message);
  });
}

/** The unit's last release and its commits since, without those that only set a version. */
export async function changesOf(situation: Situation): Promise<History> {
  const { prior, commits } = await situation.history();
  return { prior, commits: commits.filter((commit) => !isVersionCommit(commit, situation)) };
}

/** What a release holds beyond the one before it; for a first release, all the unit's commits. */
export async function contentOf(release: Release): Promise<History> {
  const { git, checkout, scope, facts } = release;
  const tagged = facts.alreadyReleased ? await git.commitOf(`refs/tags/${facts.tag}`) : undefined;
  const head = tagged ?? facts.mergedCommit ?? facts.startCommit;
  const { prior, commits } = await readHistory(git, { ...checkout, head }, { ...scope.query, except: facts.tag });
  const all = prior ? commits : await (scope.query.covers ? changesSince : commitsSince)(git, undefined, head);
  return { prior, commits: all.filter((commit) => concerns(commit, scope.query) && !isVersionCommit(commit, release)) };
}
