import { finish } from '../../config/effective.js';
import { isMap, problemsIn, textAt, toData } from '../../config/tree.js';
import type { GithubRelease } from '../../config/types.js';
import { DeployerError, error, refusal } from '../../core/diagnostics.js';
import { parseAddress } from '../../transport/address.js';
import type { Situation } from '../types.js';

export type GithubSettings = Exclude<GithubRelease, boolean>;

export interface GithubRepository {
  owner: string;
  repo: string;
  apiUrl: string;
}

/** `https://host/owner/name.git`, `ssh://git@host:22/owner/name` or `git@host:owner/name.git`. */
function parseRemote(url: string | undefined): { host: string; path: string } | undefined {
  const pattern =
    /^(?:(?:https?|ssh|git):\/\/)?(?:[^@/]+@)?([\w.-]+\.\w+)(?::\d+)?[:/]([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/;
  const [, host, path] = pattern.exec(url ?? '') ?? [];
  return host && path ? { host: host.toLowerCase().replace(/^(ssh|www)\.(?=github\.com$)/, ''), path } : undefined;
}

function isGithubHost(host: string | undefined, { context: { env } }: Situation): boolean {
  const server = URL.canParse(env.GITHUB_SERVER_URL ?? '') ? new URL(env.GITHUB_SERVER_URL ?? '').hostname : undefined;
  return host !== undefined && (host === 'github.com' || host === server || host.endsWith('.ghe.com'));
}

/** None if the release does not go to GitHub. */
export function githubSettings(situation: Situation): GithubSettings | undefined {
  const { settings, remote } = situation;
  const stated = settings.node('github');
  const unresolved = problemsIn(stated);
  if (unresolved.length > 0) throw new DeployerError('refused', unresolved.map(error));
  if (isMap(stated)) return toData<GithubSettings>(stated);
  return (settings.values.github ?? isGithubHost(parseRemote(remote?.url)?.host, situation)) ? {} : undefined;
}

function usualApiUrl(host: string): string {
  return host === 'github.com' || host.endsWith('.ghe.com') ? `https://api.${host}` : `https://${host}/api/v3`;
}

export function findRepository(situation: Situation): GithubRepository {
  const { settings, remote, context } = situation;
  const { repository, apiUrl } = githubSettings(situation) ?? {};
  const scm = parseRemote(textAt(finish(settings.merged, context).tree, 'scm', 'url'));
  const pushed = parseRemote(remote?.url);
  const [owner, repo] = (repository ?? pushed?.path ?? context.env.GITHUB_REPOSITORY ?? scm?.path ?? '').split('/');
  if (!owner || !repo) {
    throw refusal({
      code: 'github-repository-unknown',
      message: 'Neither the git remote nor "scm" names a repository on GitHub.',
      place: settings.leaf('github')?.origin,
      fix: 'Set "release.github" to {repository: OWNER/NAME}, or to false.',
    });
  }
  const address = apiUrl ?? (context.env.GITHUB_API_URL || usualApiUrl((pushed ?? scm)?.host ?? 'github.com'));
  const place = settings.leaf('github', 'apiUrl')?.origin ?? { file: '$GITHUB_API_URL' };
  return { owner, repo, apiUrl: parseAddress(address, place, false) };
}
