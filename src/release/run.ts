import { join } from 'node:path';
import { expandVariables } from '../config/interpolate.js';
import { defaultLeaf } from '../config/tree.js';
import type { Context } from '../core/context.js';
import { refusal } from '../core/diagnostics.js';
import type { ProgressEvent } from '../core/events.js';
import { isFile } from '../core/paths.js';
import { readTextFile } from '../core/read-file.js';
import { readCheckout } from '../git/checkout.js';
import { Git } from '../git/git.js';
import { rememberRemoteSecrets } from '../git/remote.js';
import { loadProject } from '../project/load.js';
import { HttpClient } from '../transport/http/client.js';
import { agendaOf, announce, requireNeededSteps } from './agenda.js';
import { requireResumable, undoKilledRun } from './checkout-recovery.js';
import { decide } from './decide/decide.js';
import { checkAll, perform } from './perform.js';
import { ask } from './questions.js';
import type { ReleaseRequest, ReleaseResult } from './request.js';
import { readSituation } from './situation.js';
import { Journal, readState, stateFile } from './state.js';
import type { Release } from './types.js';

/** The release that an earlier run left unfinished, else a new one. */
async function findRelease(options: ReleaseRequest, http: HttpClient, context: Context): Promise<Release> {
  const git = new Git(context.cwd, context, options.ask !== undefined);
  await readCheckout(git);
  await rememberRemoteSecrets(git);
  const file = stateFile((await loadProject(options, context)).root.folder, context);
  const state = readState(file);
  if (state?.progress.isPublic) {
    await requireResumable(git, state, options, file.path);
    const { facts, progress } = state;
    const situation = await readSituation({ options, git, http }, facts);
    return { ...situation, facts, journal: new Journal(file, facts, progress) };
  }
  if (state && options.dryRun) {
    const message = `The release of ${state.facts.version} was cut off before anything was public.`;
    const fix = 'Run "deployer release", which takes it back and starts again.';
    throw refusal({ code: 'release-unfinished', message, place: { file: file.path }, fix });
  }
  if (state) await undoKilledRun(git, state, file);

  const situation = await readSituation({ options, git, http }, undefined);
  const facts = await decide(situation);
  const progress = { done: [], head: facts.startCommit, uncommitted: [], commits: [], deployments: [] };
  return { ...situation, facts, journal: new Journal(file, facts, { ...progress, isPublic: facts.alreadyReleased }) };
}

function postReleaseMessage({ graph, settings, facts }: Release): string | undefined {
  const file = join(graph.project.root.folder, '.post-release-msg');
  if (facts.kind === 'preview' || !isFile(file)) return undefined;
  return String(expandVariables(defaultLeaf(readTextFile(file)), settings.variables(facts), 'keep').value).trimEnd();
}

async function confirm(release: Release): Promise<void> {
  const answer = await ask(release, { topic: 'proceed', message: 'Go ahead? (y/n)', default: 'y' }, (text) => text);
  if (!/^y(es)?$/i.test(answer)) throw refusal({ code: 'declined', message: 'The release was called off.' });
}

/** The checks and the deploy each load the key, and would each say so. */
function withoutRepeatedKeys(context: Context): Context {
  const said = new Set<string>();
  const emit = (event: ProgressEvent): void => {
    const key = event.type === 'info' && event.message.startsWith('Signing with') ? event.message : undefined;
    if (key === undefined || !said.has(key)) context.emit(event);
    if (key !== undefined) said.add(key);
  };
  return { ...context, emit };
}

export async function runRelease(options: ReleaseRequest, outer: Context): Promise<Omit<ReleaseResult, 'diagnostics'>> {
  const { dryRun = false } = options;
  const context = withoutRepeatedKeys(outer);
  const http = new HttpClient(context);
  try {
    const release = await findRelease(options, http, context);
    const { facts, journal } = release;
    const agenda = agendaOf(release);
    const pending = agenda.filter(({ status }) => status === 'planned').map(({ step }) => step);
    if (!journal.progress.isPublic) await context.diagnostics.collect(() => requireNeededSteps(release, pending));
    await checkAll(release, pending, 'check');
    const message = postReleaseMessage(release);
    for (const diagnostic of context.diagnostics.all) context.emit({ type: 'diagnostic', diagnostic });
    await announce(release, agenda);
    if (!dryRun) {
      if (!journal.progress.isPublic) await confirm(release);
      await perform(release, agenda);
    }
    const { kind, alreadyReleased, version, nextVersion, tag, branch } = facts;
    return {
      ...{ dryRun, kind, alreadyReleased, version, nextVersion, tag, branch },
      steps: agenda.map(({ name, status, detail }) => ({ name, status, detail })),
      deployments: journal.progress.deployments,
      url: journal.progress.url,
      message: dryRun ? undefined : message,
    };
  } finally {
    await http.close();
  }
}
