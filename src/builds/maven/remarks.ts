import { groupBy } from '../../core/collections.js';
import { type Diagnostic, note, warning } from '../../core/diagnostics.js';
import type { Report, ReportedProject, SkippedExecution } from './report.js';

const REASONS = {
  releasePlugin: 'the release plugin is set to use',
  work: 'attaches sources or javadoc, or holds the publishing plugin',
  name: 'is named for releases',
};

/** These plugins do only what deployer does in their place, or nothing that reaches a repository. */
const NOTHING_LOST =
  /^(maven-(gpg|install|release|site|invoker|scm-publish)-plugin|(sign|pgp|central-publishing|nexus-staging)-maven-plugin)$/;

export function profileRemarks({ chosenProfiles }: Report): Diagnostic[] {
  const { ids = [], reason = 'work' } = chosenProfiles ?? {};
  if (reason === 'unreadable') {
    const message =
      'deployer could not read the profiles of this build beforehand, so Maven ran without a release profile.';
    return [warning({ code: 'profile-chosen', message, fix: 'Name them in "build.profiles"; [] stands for none.' })];
  }
  if (ids.length === 0) return [];
  const message = `Maven ran with the profile${ids.length > 1 ? 's' : ''} ${ids.join(' and ')}, which ${REASONS[reason]}.`;
  return [
    note({ code: 'profile-chosen', message, fix: 'To choose yourself, set "build.profiles"; [] stands for none.' }),
  ];
}

/** To Maven `-Prelease` names a profile, but to deployer it is a Gradle property without a value. */
export const profileFlagRemarks = (properties: Readonly<Record<string, string>>): Diagnostic[] =>
  Object.keys(properties)
    .filter((name) => properties[name] === '')
    .map((name) =>
      warning({
        code: 'usage',
        message: 'This flag sets a Gradle property, and does not reach Maven.',
        place: { file: `-P${name}` },
        fix: `To run Maven with a profile, write "build: {profiles: [${name}]}".`,
      }),
    );

function remarkOn({ plugin, id, phase, goals }: SkippedExecution, file: string): Diagnostic[] {
  const step = `${plugin}:${goals.join(',')} (${id})`;
  const isRoutine = NOTHING_LOST.test(plugin) || id.startsWith('default-') || goals.join() === 'deploy';
  if (phase === 'none' || goals.length === 0 || (isRoutine && !goals.includes('deploy-file'))) return [];
  const problem = (message: string, fix: string): Diagnostic[] => [
    warning({ code: 'build-step-skipped', message, place: { file }, fix }),
  ];
  if (plugin.startsWith('sigstore')) {
    return problem(
      `${step} did not run, as it writes to a public log. Its bundles are not published.`,
      'To publish them, let Maven deploy to a folder, and name that in "content.from.repository".',
    );
  }
  if (goals.includes('deploy-file'))
    return problem(
      `${step} did not run, and its file is not published.`,
      'Attach the file, or name it in "content.extras".',
    );
  return problem(
    `${step} did not run, as deployer runs nothing that installs or uploads, and no phase after "verify".`,
    'If it attaches a file, bind it to "verify" or an earlier phase.',
  );
}

/** Warns once of each step of the build's own deploy that might have added something. */
export function skippedStepRemarks(published: readonly ReportedProject[]): Diagnostic[] {
  const all = published.flatMap(({ notRun, buildFile }) =>
    notRun.flatMap((execution) => remarkOn(execution, buildFile)),
  );
  return groupBy(all, ({ message }) => message).map(([first]) => first);
}
