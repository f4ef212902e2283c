import { refusal } from '../../core/diagnostics.js';
import { isOnGithub } from '../github/repository.js';
import type { Situation } from '../types.js';
import type { Forge } from './forge.js';

/** The forge that the remote is on, if it is one that deployer can ask. */
export async function findForge(situation: Situation): Promise<Forge | undefined> {
  if (!situation.settings.values.gitea && isOnGithub(situation))
    return (await import('./github.js')).githubForge(situation);
  return (await import('./gitea.js')).giteaForge(situation);
}

export async function requireForge(situation: Situation): Promise<Forge> {
  const forge = await findForge(situation);
  if (forge) return forge;
  throw refusal({
    code: 'forge-unknown',
    message: 'A release pull request needs GitHub or Gitea, and the git remote is not known to be on either.',
    place: situation.settings.leaf('strategy')?.origin,
    fix: 'For Gitea, set GITEA_TOKEN or "release.gitea"; for GitHub Enterprise, "release.github". Elsewhere use "strategy: tag".',
  });
}
