import { join } from 'node:path';
import { expandVariables } from '../config/interpolate.js';
import { defaultLeaf } from '../config/tree.js';
import { isFile } from '../core/paths.js';
import { readTextFile } from '../core/read-file.js';
import type { Job } from './jobs.js';
import type { PullRequestReport, ReleaseResult, ReleaseStepReport, UnitReport } from './request.js';
import type { Release } from './types.js';

export type Result = Omit<ReleaseResult, 'diagnostics'>;

function postReleaseMessage({ graph, settings, facts }: Release): string | undefined {
  const file = join(graph.project.root.folder, '.post-release-msg');
  if (facts.kind === 'preview' || !isFile(file)) return undefined;
  return String(expandVariables(defaultLeaf(readTextFile(file)), settings.variables(facts), 'keep').value).trimEnd();
}

export function resultOf(jobs: Job[], pullRequest: PullRequestReport | undefined): Result {
  const stepsOf = ({ agenda }: Job): ReleaseStepReport[] =>
    agenda.map(({ name, status, detail }) => ({ name, status, detail }));
  const main = jobs.find(({ release }) => !release.facts.alreadyReleased) ?? jobs[0];
  if (!main) throw new Error('A release covers a unit');
  const { facts, journal, options, units } = main.release;
  const { kind, alreadyReleased, version, nextVersion, tag, branch } = facts;
  const { dryRun = false } = options;
  const reports = jobs.map((job): UnitReport => {
    const {
      unit,
      facts: own,
      journal: { progress },
    } = job.release;
    const status = own.alreadyReleased ? 'unchanged' : own.isProposed ? 'proposed' : 'released';
    return {
      module: unit.lead.path,
      version: own.version,
      tag: own.tag,
      status,
      steps: stepsOf(job),
      url: progress.url,
    };
  });
  return {
    ...{ dryRun, kind, alreadyReleased, version, nextVersion, tag, branch, pullRequest },
    units: units.length > 1 ? reports : undefined,
    steps: stepsOf(main),
    deployments: jobs.flatMap(({ release }) => release.journal.progress.deployments),
    url: pullRequest?.url ?? journal.progress.url,
    message: dryRun || facts.isProposed ? undefined : postReleaseMessage(main.release),
  };
}
