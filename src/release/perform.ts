import { DeployerError, Diagnostics, errorMessage, note } from '../core/diagnostics.js';
import { readChanges } from '../git/checkout.js';
import { type Git, shortId } from '../git/git.js';
import type { AgendaItem } from './agenda.js';
import { returnToStart, undo } from './checkout-recovery.js';
import type { Progress } from './state.js';
import type { Release, Step } from './types.js';

/** Runs one kind of check for every step, and refuses with the faults of all. */
export async function checkAll(release: Release, steps: Step[], kind: 'check' | 'checkFiles'): Promise<void> {
  const { diagnostics } = release.context;
  for (const step of steps) {
    // Its own list, or the faults found so far would stop it from looking for more.
    const found = new Diagnostics();
    try {
      await step[kind]?.({ ...release, context: { ...release.context, diagnostics: found } });
    } catch (thrown) {
      // A check changes nothing, so even a server's failure is a refusal.
      if (!(thrown instanceof DeployerError)) throw thrown;
      found.add(...thrown.diagnostics);
    }
    // What cannot be checked without files is checked after the build.
    diagnostics.add(...found.all.filter(({ code }) => code !== 'not-checked'));
  }
  diagnostics.refuseOnErrors();
}

async function whereItStands(git: Git): Promise<Pick<Progress, 'head' | 'uncommitted'>> {
  const [head, { tracked }] = await Promise.all([git.head(), readChanges(git)]);
  return { head, uncommitted: tracked };
}

async function runSteps(release: Release, agenda: AgendaItem[]): Promise<void> {
  const { git, journal, context, facts } = release;
  const pending = agenda.filter(({ status }) => status === 'planned');
  let areFilesChecked = facts.alreadyReleased || journal.progress.done.includes('publishArtifacts');
  // A preview's commit hangs off the branch, which stays where it is.
  if (facts.kind === 'preview' && !facts.alreadyReleased)
    await git.run(['checkout', '--quiet', '--detach', journal.progress.head, '--']);
  for (const item of pending) {
    const { step } = item;
    context.signal.throwIfAborted();
    if (step.needsFiles && !areFilesChecked) {
      context.emit({ type: 'info', message: '> checking the built files' });
      await checkAll(
        release,
        pending.map((each) => each.step),
        'checkFiles',
      );
      areFilesChecked = true;
    }
    if (step.run) context.emit({ type: 'info', message: `> ${step.name}: ${item.detail}` });
    await step.run?.(release);
    item.status = 'done';
    const stand = step.run && (await whereItStands(git.uninterruptible()));
    journal.record({ ...stand, done: [...journal.progress.done, step.name] });
  }
}

/** Before anything is public, takes the release back. After that, leaves it for the next run to finish. */
async function settleFailure({ facts, journal, context, ...release }: Release): Promise<void> {
  const git = release.git.uninterruptible();
  const tell = (message: string, fix?: string): void =>
    context.diagnostics.add(note({ code: 'run-unfinished', message, fix }));
  try {
    if (facts.alreadyReleased) {
      journal.close();
    } else if (journal.progress.isPublic) {
      if (facts.kind === 'preview') await returnToStart(git, facts);
      else journal.record(await whereItStands(git));
      journal.suspend();
      tell(`The release of ${facts.version} is not finished.`, 'Run the same command again to finish it.');
    } else {
      await undo(git, { facts, progress: journal.progress });
      journal.close();
      tell('Nothing was published, and the checkout is as it was.');
    }
  } catch (thrown) {
    journal.suspend();
    const message = `The checkout could not be put back to ${shortId(facts.startCommit)}: ${errorMessage(thrown)}`;
    tell(message, 'Remove the cause, and run the same command again.');
  }
}

/** Runs the planned steps, and marks each in the agenda as it is done. */
export async function perform(release: Release, agenda: AgendaItem[]): Promise<void> {
  const { git, facts, journal } = release;
  journal.record();
  try {
    await runSteps(release, agenda);
    if (facts.kind === 'preview') await returnToStart(git, facts);
    journal.close();
  } catch (thrown) {
    await settleFailure(release);
    if (!(thrown instanceof DeployerError)) throw thrown;
    // What to do next is for the release's own note to say, not for the deploy's.
    const diagnostics = thrown.diagnostics.map((each) =>
      each.code === 'run-unfinished' ? { ...each, fix: undefined } : each,
    );
    throw new DeployerError(journal.progress.isPublic ? 'failed' : thrown.outcome, diagnostics);
  }
}
