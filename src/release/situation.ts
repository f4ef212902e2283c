import { refusal } from '../core/diagnostics.js';
import { loadTaskGraph } from '../deploy/load-tasks.js';
import { findBranch } from '../git/branch.js';
import { readCheckout } from '../git/checkout.js';
import { findDefaultBranch, readRemote } from '../git/remote.js';
import { Settings } from './settings.js';
import type { Facts } from './state.js';
import { chooseSteps } from './steps/table.js';
import { hasStep, type Situation } from './types.js';
import { findVersionSource } from './version-source.js';

/** Reads the project, the checkout and the remote. `resumed` is the release that the run goes on with. */
export async function readSituation(
  { options, git, http }: Pick<Situation, 'options' | 'git' | 'http'>,
  resumed: Facts | undefined,
): Promise<Situation> {
  const { context } = git;
  const graph = await loadTaskGraph({ ...options, isRelease: true }, context);
  const settings = new Settings(graph.merged(graph.project.current, undefined));
  const steps = chooseSteps(settings, context.diagnostics);
  const source = await context.diagnostics.collect(() => findVersionSource(graph));
  const branch = await context.diagnostics.collect(() => findBranch(git, resumed?.branch ?? options.branch));
  if (branch && !(await git.isValidName(branch.name))) {
    const message = `${JSON.stringify(branch.name)} cannot be the name of a branch.`;
    context.diagnostics.error({ code: 'usage', message, fix: 'Name the branch with --branch.' });
  }
  context.diagnostics.refuseOnErrors();
  if (!source || !branch) throw new Error('A refusal was not recorded');
  if (branch.checkedOut !== undefined && branch.checkedOut !== branch.name) {
    const message = `The branch ${branch.checkedOut} is checked out, not ${branch.name}.`;
    throw refusal({ code: 'usage', message, fix: `Check out ${branch.name}. --branch is for a detached HEAD.` });
  }

  const pushes = hasStep({ steps }, 'pushChanges');
  const remote = pushes ? await readRemote(git, branch.name, settings.values.remote) : undefined;
  const defaultBranch = (await findDefaultBranch(git, remote)) ?? branch.name;
  const checkout = await readCheckout(git);
  return { context, options, graph, settings, steps, source, git, http, checkout, branch, defaultBranch, remote };
}
