import { Leaf, leafAt, type Tree } from '../../config/tree.js';
import type { Diagnostics } from '../../core/diagnostics.js';
import { chooseFrom } from '../../core/suggest.js';
import type { Settings } from '../settings.js';
import type { Step } from '../types.js';
import { runBuild, runClean, runTest } from './build.js';
import { updateChangelog } from './changelog.js';
import { ownStep } from './commands.js';
import { commentOnPullRequest, publishGithubRelease } from './github.js';
import { publishArtifacts } from './publish.js';
import { pushChanges } from './push.js';
import { checkSnapshotDependencies } from './snapshots.js';
import { tagRelease } from './tag.js';
import {
  commitNextVersion,
  commitReleaseVersion,
  inquireVersions,
  setNextVersion,
  setReleaseVersion,
} from './version.js';

/** The steps of a release, unless `release.steps` gives others. */
const STEPS: Step[] = [
  checkSnapshotDependencies,
  inquireVersions,
  setReleaseVersion,
  runClean,
  runTest,
  updateChangelog,
  commitReleaseVersion,
  runBuild,
  tagRelease,
  publishArtifacts,
  setNextVersion,
  commitNextVersion,
  pushChanges,
  publishGithubRelease,
  commentOnPullRequest,
];

/** Each row has a step, the steps that must not come before it, and the reason. */
const ORDER: [Step, Step[], string][] = [
  [setReleaseVersion, [commitReleaseVersion, runBuild, tagRelease, publishArtifacts], 'it needs the version'],
  [setReleaseVersion, [setNextVersion], 'the release version would stay'],
  [updateChangelog, [commitReleaseVersion], 'that commit takes the entry'],
  [commitReleaseVersion, [tagRelease], 'the tag belongs on that commit'],
  [runBuild, [tagRelease, publishArtifacts], 'it needs the built files'],
  [tagRelease, [pushChanges], 'the tag would not be pushed'],
  [tagRelease, [setNextVersion], 'the tag would have the next version'],
  [publishArtifacts, [setNextVersion], 'the next version would be published'],
  [setNextVersion, [commitNextVersion], 'there would be nothing to commit'],
  [pushChanges, [publishGithubRelease], 'GitHub would make a tag of its own'],
];

function stepOf(entry: Tree, diagnostics: Diagnostics): Step[] {
  const [name, run] = [entry instanceof Leaf ? entry : leafAt(entry, 'name'), leafAt(entry, 'run')];
  const [text, place] = [String(name?.value), name?.origin];
  const builtIn = STEPS.find((step) => step.name === text);
  if (builtIn && !run) return [{ ...builtIn, place }];
  if (run && !builtIn) return [{ ...ownStep(text, run), place }];
  const names = STEPS.map((step) => step.name);
  diagnostics.error({
    code: 'step-invalid',
    place,
    ...(builtIn
      ? { message: `"${text}" is the name of a built-in step.`, fix: 'Give your step another name.' }
      : {
          message: `There is no step "${text}".`,
          fix: `${chooseFrom(text, names, 'steps')} Write a step of your own as {name, run}.`,
        }),
  });
  return [];
}

/** The steps of this project. Reports a list that cannot work. */
export function chooseSteps(settings: Settings, hasChangelog: boolean, diagnostics: Diagnostics): Step[] {
  const entries = settings.node('steps');
  if (!Array.isArray(entries)) return STEPS.filter((step) => hasChangelog || step !== updateChangelog);
  const steps = entries.flatMap((entry) => stepOf(entry, diagnostics));
  const indexOf = ({ name }: Step): number => steps.findIndex((step) => step.name === name);
  for (const { name, place } of steps.filter((step, index) => indexOf(step) !== index)) {
    const fix = 'Keep one, or give each of your own steps its own name.';
    diagnostics.error({ code: 'step-invalid', message: `The step ${name} is listed twice.`, place, fix });
  }
  const { changelog, strategy = 'push' } = settings.values;
  const needed = [
    ...(changelog && strategy !== 'tag' ? [['changelog', updateChangelog] as const] : []),
    ...(strategy === 'push' ? [] : [tagRelease, pushChanges].map((step) => ['strategy', step] as const)),
  ];
  for (const [key, { name }] of needed.filter(([, step]) => indexOf(step) < 0)) {
    const [message, place] = [`This "release.${key}" needs the step ${name}.`, settings.leaf(key)?.origin];
    diagnostics.error({ code: 'step-invalid', message, place, fix: `Add ${name} to "release.steps".` });
  }
  for (const [first, later, why] of ORDER) {
    const early = steps
      .slice(0, Math.max(indexOf(first), 0))
      .find((step) => later.some(({ name }) => name === step.name));
    if (!early) continue;
    const message = `${early.name} cannot come before ${first.name}: ${why}.`;
    diagnostics.error({ code: 'step-invalid', message, place: early.place, fix: `Move it after ${first.name}.` });
  }
  return steps;
}
