import type { Environment } from '../core/context.js';
import { refusal } from '../core/diagnostics.js';
import { refOfJob } from './ci-tag.js';
import type { Git } from './git.js';

export interface Branch {
  name: string;
  /** The branch that HEAD is on. Undefined if HEAD is detached. */
  checkedOut: string | undefined;
  /** True if CI is building a pull request. Its branch can have any name, even that of the default branch. */
  isPullRequest: boolean;
}

/** The variables in which GitHub, GitLab, Jenkins, Azure and Travis name a pull request's branch. */
const PULL_REQUEST_VARIABLES = [
  'GITHUB_HEAD_REF',
  'CI_MERGE_REQUEST_SOURCE_BRANCH_NAME',
  'CHANGE_BRANCH',
  'SYSTEM_PULLREQUEST_SOURCEBRANCH',
  'TRAVIS_PULL_REQUEST_BRANCH',
];
const BRANCH_VARIABLES = ['CI_COMMIT_BRANCH', 'CIRCLE_BRANCH', 'BITBUCKET_BRANCH', 'BUILDKITE_BRANCH', 'BRANCH_NAME'];

const withoutHeads = (ref: string): string => ref.replace(/^refs\/heads\//, '');

/** The branch of the pull request that this CI job builds, if it builds one. */
function branchOfPullRequest(env: Environment): string | undefined {
  // Buildkite, CircleCI and Bitbucket name it in their usual variable. Buildkite writes "false" for no pull request.
  if (env.BUILDKITE_PULL_REQUEST && env.BUILDKITE_PULL_REQUEST !== 'false') return env.BUILDKITE_BRANCH;
  if (env.CIRCLE_PULL_REQUEST || env.CIRCLE_PR_NUMBER) return env.CIRCLE_BRANCH;
  if (env.BITBUCKET_PR_ID) return env.BITBUCKET_BRANCH;
  return PULL_REQUEST_VARIABLES.map((name) => env[name]).find(Boolean);
}

function pushedBranch(env: Environment): string | undefined {
  const ref = refOfJob(env);
  if (ref) return ref.startsWith('refs/heads/') ? ref : undefined;
  if (env.GITHUB_REF_TYPE === 'tag' || env.TRAVIS_TAG || env.TAG_NAME || env.BUILDKITE_TAG) return undefined;
  return [...BRANCH_VARIABLES, 'GITHUB_REF_NAME', 'TRAVIS_BRANCH'].map((name) => env[name]).find(Boolean);
}

export async function checkedOutBranch(git: Git): Promise<string | undefined> {
  const ref = await git.query(['symbolic-ref', '--quiet', 'HEAD']);
  return ref && withoutHeads(ref);
}

/** The given branch, else the one that is checked out, else the one that CI names. */
export async function findBranch(git: Git, given: string | undefined): Promise<Branch> {
  const { env } = git.context;
  const checkedOut = await checkedOutBranch(git);
  const pullRequestBranch = branchOfPullRequest(env);
  const found = given ?? checkedOut ?? pullRequestBranch ?? pushedBranch(env);
  if (!found) {
    throw refusal({
      code: 'git-detached',
      message: 'HEAD is detached, and no variable of the CI service names a branch.',
      fix: 'Check out a branch, or name it with --branch.',
    });
  }
  return {
    name: withoutHeads(found),
    checkedOut,
    isPullRequest: (given ?? checkedOut) === undefined && !!pullRequestBranch,
  };
}

/** Makes a branch's name usable as part of a version. */
export const cleanBranchName = (name: string): string => name.replace(/[^A-Za-z0-9-]/gu, '-');
