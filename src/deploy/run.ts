import type { Context } from '../core/context.js';
import { DeployerError, note } from '../core/diagnostics.js';
import { limitDiagnostics } from '../core/limit-diagnostics.js';
import { formatCoordinates } from '../formats/maven/coordinates.js';
import type { Plan } from '../model/plan.js';
import { targets } from '../targets/table.js';
import type { QuotaUse, Services, Staging } from '../targets/target.js';
import { HttpError } from '../transport/http/errors.js';
import { checkOffline } from './check-offline.js';
import { forAll } from './for-all.js';
import { getReady, type Ready, withPreparer } from './get-ready.js';
import { type DeploymentReport, type ReportOptions, reportDeployment } from './report.js';

/** What can be taken back comes first, and what cannot comes last. */
const PHASES = ['stage', 'upload', 'commit'] as const;

const STANDINGS: Record<Staging['state'], string> = {
  uploading: 'is partly uploaded, and not published',
  validating: 'is being validated, and not published',
  failed: 'was rejected; none of it is published, and the version is still free',
  validated: 'is validated, and not published yet',
  publishing: 'is accepted, and being published',
  published: 'is published',
};

function announceFinished(ready: Ready, context: Context): void {
  for (const publication of reportDeployment(ready, {}).publications) {
    context.emit({
      type: 'finished',
      task: ready.deployment.task,
      coordinates: formatCoordinates(publication),
      status: publication.status,
    });
  }
}

/** Whether the server has turned a request down for what it is, so that a plain rerun would fare no better. */
const isTurnedDown = (thrown: unknown): boolean =>
  thrown instanceof HttpError && thrown.status < 500 && ![408, 429].includes(thrown.status);

function explainStop(ready: Ready[], wasTurnedDown: boolean, context: Context): void {
  const standings = ready.flatMap(({ deployment, transfer }) => {
    const staging = transfer.staging?.();
    return staging ? ` ${deployment.task}: ${staging.id} ${STANDINGS[staging.state]}.` : [];
  });
  const message = `The run stopped part-way. No released file was changed.${standings.join('')}`;
  const fix = wasTurnedDown
    ? 'Run the same command again once the cause of the refusal is removed: until then it cannot finish.'
    : 'Run the same command again to finish it.';
  context.diagnostics.add(note({ code: 'run-unfinished', message, fix }));
}

async function send(ready: Ready[], context: Context): Promise<void> {
  const shipments = ready.flatMap(({ deployment: { task }, publications }) =>
    publications.map(({ coordinates }) => ({ task, coordinates: formatCoordinates(coordinates) })),
  );
  context.emit({ type: 'planned', shipments });
  let wasTurnedDown = false;
  try {
    for (const phase of PHASES) {
      const involved = ready.filter(({ transfer }) => transfer[phase]);
      if (involved.length > 0) context.emit({ type: 'phase', phase });
      await forAll(involved, context, async (each) => {
        await each.transfer[phase]?.().catch((thrown: unknown) => {
          wasTurnedDown ||= isTurnedDown(thrown);
          throw thrown;
        });
        if (PHASES.findLast((later) => each.transfer[later]) === phase) announceFinished(each, context);
      });
    }
  } catch (thrown) {
    explainStop(ready, wasTurnedDown, context);
    // Something may have been written by now, so it is no longer a refusal.
    throw thrown instanceof DeployerError ? new DeployerError('failed', thrown.diagnostics) : thrown;
  }
}

/** Takes a plan through the phases. A dry run does all but the writes. */
export async function runPlan(plan: Plan, services: Services, options: ReportOptions): Promise<DeploymentReport[]> {
  const { context } = services;
  await checkOffline(plan, context);
  return withPreparer(plan, options.sha256 ? ['sha256'] : [], context, async (preparer) => {
    const ready = await getReady(plan, preparer, services);
    for (const diagnostic of limitDiagnostics(context.diagnostics.all))
      context.emit({ type: 'diagnostic', diagnostic });
    if (!options.dryRun) await send(ready, context);
    const quotaOf = async ({ deployment }: Ready): Promise<QuotaUse | undefined> =>
      options.dryRun ? targets[deployment.spec.type].quotaUse?.(deployment) : undefined;
    return Promise.all(ready.map(async (each) => ({ ...reportDeployment(each, options), quota: await quotaOf(each) })));
  });
}
