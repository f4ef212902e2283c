import { noneIfFailed, refusal } from '../../core/diagnostics.js';
import type { Release } from '../types.js';
import { findForge } from './find.js';

export const OTHER_STRATEGIES =
  'Set "release.strategy" to "tag", which moves no branch, or to "pull-request", which has the release reviewed.';

/** Refuses a branch that the forge says the release cannot be pushed to. A trial push runs no hook, and cannot tell. */
export async function requirePushableBranch(release: Release): Promise<void> {
  const { facts, settings, remote, context } = release;
  // This strategy needs no forge, so one that cannot be asked does not stop it.
  const forge = await findForge(release).catch(noneIfFailed);
  const protection = await forge?.protectionOf(facts.branch).catch(noneIfFailed);
  if (!forge || !protection) return;
  // An SSH key, such as a deploy key, may belong to another account than the token. A stated `push` says that it does.
  const mayBeOtherAccount = settings.values.strategy === 'push' && !/^https?:/.test(remote?.url ?? '');
  const isCertain = protection.isCertain && !mayBeOtherAccount;
  const problem = {
    code: 'branch-protected',
    message: `${forge.name} ${isCertain ? 'would' : 'may'} refuse the release's commits on ${facts.branch}: ${protection.reason}.`,
    place: settings.leaf('strategy')?.origin,
    fix: `${OTHER_STRATEGIES} If git pushes as an account that may, give its token in "${forge.tokenKey}"; over SSH, state "strategy: push".`,
  };
  if (isCertain) throw refusal(problem);
  context.diagnostics.warn({ ...problem, fix: `If it does, only the tag is pushed. ${OTHER_STRATEGIES}` });
}
