import { refusal } from '../../core/diagnostics.js';
import type { ReleaseSetup } from '../types.js';

export async function requireUpToDate({ git, remote, branch, checkout }: ReleaseSetup): Promise<void> {
  const pushed = remote?.branches.get(branch.name);
  if (!remote || !pushed || (await git.isAncestor(pushed, checkout.head))) return;
  // CI builds a pull request as a merge, of which a shallow clone does not have the parents.
  if (branch.isPullRequest && (await git.run(['cat-file', 'commit', 'HEAD'])).includes(`\nparent ${pushed}\n`)) return;
  throw refusal({
    code: 'git-behind',
    message: `${remote.name} has commits on ${branch.name} that this checkout lacks.`,
    fix: 'Pull them first.',
  });
}

/** A strategy that moves no branch must not release commits that have not passed the branch's rules. */
export async function requirePushed({ git, remote, branch, checkout, strategy }: ReleaseSetup): Promise<void> {
  const pushed = remote?.branches.get(branch.name);
  if (!remote || pushed === checkout.head || (pushed && !(await git.isAncestor(pushed, checkout.head)))) return;
  throw refusal({
    code: 'git-ahead',
    message: `This checkout has commits that ${branch.name} on ${remote.name} lacks, and the strategy "${strategy}" never pushes that branch.`,
    fix: `Bring them into ${branch.name} there first.`,
  });
}

/**
 * Warns of a tag that was pushed without its branch. The branch still has the version from before, so the next release
 * would be refused.
 */
export async function warnOfStrandedTag(
  { git, remote, branch, checkout, context }: ReleaseSetup,
  tag: string,
): Promise<void> {
  const tagged = remote?.tags.get(tag);
  if (!tagged || remote?.branches.get(branch.name) !== checkout.head || (await git.isAncestor(tagged, checkout.head)))
    return;
  context.diagnostics.warn({
    code: 'release-unfinished',
    message: `${tag} is released, but its commit never reached ${branch.name}, which still has the version from before.`,
    fix: `Merge the tag into ${branch.name} and commit the next version, or set "release.strategy" to "tag".`,
  });
}
