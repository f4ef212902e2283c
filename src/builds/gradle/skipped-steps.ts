import { groupBy } from '../../core/collections.js';
import type { Place, Problem } from '../../core/diagnostics.js';
import type { Finding } from '../../core/findings.js';
import type { SkippedStep } from './report.js';

/** One id covers a step in every project, and for every publication and repository. */
function idOf({ kind, name, isPublishTask }: SkippedStep): string {
  if (kind === 'sigstore') return 'gradle:sigstore';
  const part = { task: '', before: '.doFirst', after: '.doLast' }[kind];
  return `gradle:${isPublishTask ? 'publish' : name}${isPublishTask || name === 'publish' ? part : ''}`;
}

function problemOf(kind: SkippedStep['kind'], task: string): Pick<Problem, 'message' | 'fix'> {
  switch (kind) {
    case 'sigstore':
      return {
        message:
          'The build signs with Sigstore, which writes to a public log. deployer does not run that, so the bundles are missing.',
        fix: 'To publish them, let the build publish to a folder, and name that in "content.from.repository".',
      };
    case 'task':
      return {
        message: `The build's own publishing runs ${task}, which uploads or follows an upload. deployer does not run that.`,
        fix: 'Run that task after deployer.',
      };
    case 'before':
      return {
        message: `A "doFirst" of ${task} seems to send something, so deployer does not run it.`,
        fix: 'Move what it sends into a task of its own, and run that beside deployer.',
      };
    case 'after':
      return {
        message: `After the build's own upload, ${task} uses files, programs or the network. deployer does not run that code.`,
        fix: 'Move a check into a task that the publish tasks depend on. Run any other step after deployer.',
      };
  }
}

export function findingsOf(steps: readonly SkippedStep[], place: Place): Finding[] {
  const inOrder = steps.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  return groupBy(inOrder, idOf).map(([first, ...others]) => ({
    id: idOf(first),
    code: 'build-step-skipped',
    place,
    ...problemOf(first.kind, `${first.path}${others.length > 0 ? ` (and ${others.length} more)` : ''}`),
  }));
}
