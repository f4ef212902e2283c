import { HttpError } from '../../transport/http/errors.js';
import { connect, type Github, requireWriteAccess } from '../github/connect.js';
import type { ReleaseSetup } from '../types.js';
import type { Forge, Protection, PullRequest } from './forge.js';

/** The rules that refuse a direct push of a new commit. */
const BLOCKING_RULES: Record<string, string> = {
  pull_request: 'requires a pull request',
  required_status_checks: 'requires status checks',
  required_deployments: 'requires a deployment',
  merge_queue: 'requires the merge queue',
  update: 'restricts updates',
};

/** Not every plan or server has rulesets, and not every token may read the settings of a branch. */
function noneIfHidden(thrown: unknown): undefined {
  if (thrown instanceof HttpError && [403, 404].includes(thrown.status)) return undefined;
  throw thrown;
}

async function protectionByRules({ api, repository }: Github, branch: string): Promise<Protection[]> {
  const rules = await api
    .paginate(api.repos.getBranchRules, { ...repository, branch, per_page: 100 })
    .catch(noneIfHidden);
  const found: Protection[] = [];
  for (const { type, ruleset_id } of rules?.filter((rule) => rule.type in BLOCKING_RULES) ?? []) {
    const ruleset = ruleset_id
      ? await api.repos.getRepoRuleset({ ...repository, ruleset_id }).catch(noneIfHidden)
      : undefined;
    const bypass: string | undefined = ruleset?.data.current_user_can_bypass;
    if (bypass === 'always' || bypass === 'exempt') continue;
    found.push({ reason: `a ruleset ${BLOCKING_RULES[type]}`, isCertain: bypass !== undefined });
  }
  return found;
}

async function classicProtection({ api, repository }: Github, branch: string): Promise<Protection[]> {
  const found = await api.repos.getBranch({ ...repository, branch }).catch(noneIfHidden);
  const { protected: isProtected, protection: summary } = found?.data ?? {};
  if (!isProtected || summary?.enabled === false) return [];
  const settings = (await api.repos.getBranchProtection({ ...repository, branch }).catch(noneIfHidden))?.data;
  if (!settings) {
    const { contexts = [], enforcement_level } = summary?.required_status_checks ?? {};
    const isCertain = contexts.length > 0 && enforcement_level === 'everyone';
    return [{ reason: isCertain ? 'its protection requires status checks' : 'it is protected', isCertain }];
  }
  // Only an administrator can read these settings, and an administrator bypasses them unless `enforce_admins` is on.
  if (!settings.enforce_admins?.enabled) return [];
  const reviews = settings.required_pull_request_reviews;
  const hasExceptions = Object.values(reviews?.bypass_pull_request_allowances ?? {}).some(({ length }) => length > 0);
  return [
    ...(settings.lock_branch?.enabled ? [{ reason: 'it is locked', isCertain: true }] : []),
    ...(reviews ? [{ reason: 'its protection requires a pull request', isCertain: !hasExceptions }] : []),
    ...(settings.required_status_checks?.contexts.length
      ? [{ reason: 'its protection requires status checks', isCertain: true }]
      : []),
  ];
}

interface RemotePull {
  number: number;
  html_url: string;
  title: string;
  body: string | null;
  head: { sha: string };
  merged_at: string | null;
  merge_commit_sha: string | null;
}

const pullRequestOf = (pull: RemotePull): PullRequest => ({
  number: pull.number,
  url: pull.html_url,
  title: pull.title,
  body: pull.body ?? '',
  head: pull.head.sha,
  // Before the merge, this field names a trial merge.
  mergeCommit: (pull.merged_at && pull.merge_commit_sha) || undefined,
});

export function githubForge(setup: ReleaseSetup): Forge {
  const github = connect(setup);
  const { api, repository } = github;
  const list = (head: string, base: string, state: 'open' | 'closed'): Promise<RemotePull[]> =>
    api.paginate(api.pulls.list, { ...repository, head: `${repository.owner}:${head}`, base, state, per_page: 100 });
  return {
    name: 'GitHub',
    tokenKey: 'release.github.token',
    requireWriteAccess: () => requireWriteAccess(github),
    async protectionOf(branch) {
      const found = [...(await protectionByRules(github, branch)), ...(await classicProtection(github, branch))];
      return found.find(({ isCertain }) => isCertain) ?? found[0];
    },
    findOpen: async (head, base) => (await list(head, base, 'open')).map(pullRequestOf)[0],
    async findMerged(head, base) {
      const merged = (await list(head, base, 'closed')).filter(({ merged_at }) => merged_at);
      return merged.sort((a, b) => b.number - a.number).map(pullRequestOf);
    },
    open: async (head, base, text) =>
      pullRequestOf((await api.pulls.create({ ...repository, head, base, ...text })).data),
    async update(pull_number, text) {
      await api.pulls.update({ ...repository, pull_number, ...text });
    },
  };
}
