import { failure, refusal } from '../../core/diagnostics.js';
import type { ProgramResult } from '../../core/run-program.js';
import { gitSaid } from '../../git/git.js';
import { type Remote, readRemoteRefs } from '../../git/remote.js';
import { hasStep, type Release, type Step } from '../types.js';

function remoteOf({ remote }: Release): Remote {
  if (!remote) throw new Error('A release that pushes has a remote');
  return remote;
}

export const isPushPending = (release: Release): boolean =>
  hasStep(release, 'pushChanges') && !release.journal.progress.done.includes('pushChanges');

async function pushesBranch(release: Release): Promise<boolean> {
  const { facts, git } = release;
  if (facts.kind === 'preview') return false;
  const pushed = remoteOf(release).branches.get(facts.branch);
  // With no commit of its own, a release has nothing to add to a branch that has moved on.
  return !pushed || facts.versionFiles.length > 0 || !(await git.isAncestor('HEAD', pushed));
}

/** No refspec has a `+`: nothing is ever forced. Before the tag is made, HEAD stands in for it. */
async function push(release: Release, ...flags: string[]): Promise<ProgramResult | undefined> {
  const { git, facts } = release;
  const { name, tags } = remoteOf(release);
  const tag = `refs/tags/${facts.tag}`;
  const [local, pushed] = [await git.commitOf(tag), tags.get(facts.tag)];
  const pushesTag = local ? local !== pushed : !facts.keepsTag;
  const refspecs = [
    ...((await pushesBranch(release)) ? [`HEAD:refs/heads/${facts.branch}`] : []),
    ...(pushesTag ? [`${local ? tag : 'HEAD'}:${tag}`] : []),
  ];
  if (refspecs.length === 0) return undefined;
  const result = await git.attempt(['push', '--atomic', '--no-follow-tags', ...flags, '--', name, ...refspecs]);
  return result.exitCode === 0 ? undefined : result;
}

export async function provePush(release: Release): Promise<void> {
  const refused = await push(release, '--dry-run');
  if (!refused) return;
  throw refusal({
    code: 'git-push-refused',
    message: `A trial push to ${remoteOf(release).name} failed:\n${gitSaid(refused)}`,
    fix: release.journal.progress.isPublic ? pushFix(release) : 'Check that you may push there, and pull what is new.',
  });
}

const pushFix = (release: Release): string =>
  `Remove the cause. If the branch has moved, merge it with "git pull --no-rebase ${remoteOf(release).name} ${release.facts.branch}": a rebase would leave the tag behind.`;

async function setUpstream(release: Release): Promise<void> {
  const { git, facts } = release;
  const section = `branch.${facts.branch}`;
  if (facts.kind === 'preview' || !facts.startBranch || (await git.query(['config', `${section}.merge`]))) return;
  await git.run(['config', `${section}.remote`, remoteOf(release).name]);
  await git.run(['config', `${section}.merge`, `refs/heads/${facts.branch}`]);
}

/** A push can fail after the remote has taken it, so only the remote can say that it has not. */
async function surelyLacksRelease(release: Release): Promise<boolean> {
  const { git, facts } = release;
  const before = remoteOf(release);
  const now = await readRemoteRefs(git, before.name).catch(() => undefined);
  if (!now || now.tags.get(facts.tag) !== before.tags.get(facts.tag)) return false;
  const branch = now.branches.get(facts.branch);
  return branch === before.branches.get(facts.branch) || branch !== (await git.head());
}

export const pushChanges: Step = {
  name: 'pushChanges',
  describe: (release) => {
    const { kind, branch, tag } = release.facts;
    const { name, url } = remoteOf(release);
    const refs = [...(kind === 'release' ? [branch] : []), ...(hasStep(release, 'tagRelease') ? [tag] : [])];
    return `push ${refs.join(' and ') || 'nothing'} to ${name} (${url})`;
  },
  needsFiles: true,
  async check(release) {
    // Files that are half published are better finished, whatever becomes of the push.
    if (!release.journal.progress.isPublic) await provePush(release);
  },
  async run(release) {
    const { journal } = release;
    const wasPublic = journal.progress.isPublic;
    journal.record({ isPublic: true });
    const refused = await push(release);
    if (!refused) return setUpstream(release);
    if (!wasPublic && (await surelyLacksRelease(release))) journal.record({ isPublic: false });
    const message = `The push to ${remoteOf(release).name} failed:\n${gitSaid(refused)}`;
    const fix = journal.progress.isPublic ? pushFix(release) : 'Remove the cause, and run the release again.';
    throw failure({ code: 'git-push-refused', message, fix });
  },
};
