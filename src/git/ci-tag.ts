import type { Environment } from '../core/context.js';

const TAG_VARIABLES = ['CI_COMMIT_TAG', 'CIRCLE_TAG', 'BITBUCKET_TAG', 'BUILDKITE_TAG', 'TRAVIS_TAG'];

/** The full ref of this CI job's branch or tag. GitHub, Gitea and Azure give one. */
export const refOfJob = (env: Environment): string | undefined => env.GITHUB_REF || env.BUILD_SOURCEBRANCH;

/** The tag that started this CI job, if a tag did. */
export function tagOfJob(env: Environment): string | undefined {
  const ref = refOfJob(env);
  if (ref) return /^refs\/tags\/(.+)$/.exec(ref)?.[1];
  if (env.GITHUB_REF_TYPE === 'tag') return env.GITHUB_REF_NAME;
  // Outside Jenkins, a variable with so common a name may mean anything.
  return [...TAG_VARIABLES, ...(env.JENKINS_URL ? ['TAG_NAME'] : [])].map((name) => env[name]).find(Boolean);
}
