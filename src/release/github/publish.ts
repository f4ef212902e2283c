import { noneIfFailed, refusal } from '../../core/diagnostics.js';
import { escapeRegExp } from '../../core/patterns.js';
import { commitsSince, type History, readHistory } from '../../git/history.js';
import { hasStep, type Release } from '../types.js';
import { isPrerelease } from '../versions/bump.js';
import { assetPatterns, attach, findAssets, type RemoteRelease } from './assets.js';
import { connect, type Github } from './connect.js';
import { notesFromCommits } from './notes.js';
import { githubSettings } from './repository.js';

/** GitHub refuses a longer text. */
const MAX_NOTES_LENGTH = 125_000;

/** Up to the commit that the release was made from. */
async function historyOf(release: Release): Promise<History> {
  const { git, checkout, settings, facts } = release;
  const head = (facts.alreadyReleased && (await git.commitOf(`refs/tags/${facts.tag}`))) || facts.startCommit;
  const history = await readHistory(git, { ...checkout, head }, { pattern: settings.tagPattern, except: facts.tag });
  return history.prior ? history : { ...history, commits: await commitsSince(git, undefined, head) };
}

/** Whether a release made the commit to set a version. */
function isVersionCommit(message: string, { settings, facts }: Release): boolean {
  const anyVersion = { ...facts, version: '\x01', nextVersion: '\x01', tag: '\x01' };
  return (['commitMessage', 'nextCommitMessage'] as const).some((name) => {
    const [subject = ''] = settings.text(name, anyVersion).split('\n');
    const parts = subject.split('\x01').map(escapeRegExp);
    return new RegExp(`^${parts.join(String.raw`\S*\d\S*`)}(\n|$)`).test(message);
  });
}

async function notesOf({ api, at }: Github, release: Release): Promise<string> {
  if (githubSettings(release)?.notes === 'commits') {
    const { commits } = await historyOf(release);
    return notesFromCommits(commits.filter(({ message }) => !isVersionCommit(message, release)));
  }
  // Where the clone is too shallow to tell, GitHub picks the previous tag itself.
  const history = await historyOf(release).catch(noneIfFailed);
  const prior = history?.prior?.name;
  const previous_tag_name = prior && release.remote?.tags.has(prior) ? prior : undefined;
  return (await api.repos.generateReleaseNotes({ ...at, tag_name: release.facts.tag, previous_tag_name })).data.body;
}

/** Only the list has the drafts. */
async function findRelease({ api, at }: Github, tag: string): Promise<RemoteRelease | undefined> {
  const releases = await api.paginate(api.repos.listReleases, { ...at, per_page: 100 });
  const matching = releases.filter(({ tag_name }) => tag_name === tag);
  return matching.find(({ draft }) => !draft) ?? matching[0];
}

export async function checkRelease(release: Release): Promise<void> {
  const { facts, remote, settings } = release;
  settings.text('description', facts);
  assetPatterns(release);
  if (!hasStep(release, 'pushChanges') || (!hasStep(release, 'tagRelease') && !remote?.tags.has(facts.tag))) {
    throw refusal({
      code: 'step-invalid',
      message: `A GitHub release needs the tag ${facts.tag} on GitHub.`,
      place: release.steps.find(({ name }) => name === 'publishGithubRelease')?.place,
      fix: 'Put tagRelease and pushChanges before publishGithubRelease.',
    });
  }
  const { api, at } = connect(release);
  const { data } = await api.repos.get(at);
  // The token of a GitHub App, as in Actions, is shown without any permission whatever it may do.
  if (data.archived || (data.permissions?.pull && !data.permissions.push)) {
    throw refusal({
      code: 'access-denied',
      message: `${data.full_name} ${data.archived ? 'is archived' : 'can be read with this token, but not written'}.`,
      fix: 'Use a token with write access to "contents", or set "release: {github: false}".',
    });
  }
  if (githubSettings(release)?.notes === 'commits') await historyOf(release);
}

/** Draft, assets, publish: a published release may be immutable. Gives its address. */
export async function publishRelease(release: Release): Promise<string> {
  const { facts, settings, defaultBranch } = release;
  const github = connect(release);
  const { api, at } = github;
  const prerelease = isPrerelease(facts.version);
  const create = async (): Promise<RemoteRelease> => {
    const body = (await notesOf(github, release)).slice(0, MAX_NOTES_LENGTH);
    const name = settings.text('description', facts);
    return (await api.repos.createRelease({ ...at, tag_name: facts.tag, name, body, draft: true, prerelease })).data;
  };
  const found = await findRelease(github, facts.tag);
  // The files of a release that is long finished need not be here.
  if (found && !found.draft && facts.alreadyReleased) return found.html_url;
  const assets = await findAssets(release);
  const remote = found ?? (await create());
  for (const asset of assets) await attach(github, remote, asset);
  if (!remote.draft) return remote.html_url;

  // A release of an older line must not take the place of the latest.
  const latest = facts.branch === defaultBranch ? 'true' : 'legacy';
  const change = { tag_name: facts.tag, draft: false, make_latest: prerelease ? 'false' : latest } as const;
  return (await api.repos.updateRelease({ ...at, release_id: remote.id, ...change })).data.html_url;
}
