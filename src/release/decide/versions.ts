import { type Place, refusal } from '../../core/diagnostics.js';
import { cleanBranchName } from '../../git/branch.js';
import { shortId } from '../../git/git.js';
import { nextRelease, readHistory } from '../../git/history.js';
import { tagName } from '../../git/tags.js';
import { GIT_VERSION } from '../../project/effective.js';
import { ask } from '../questions.js';
import { hasStep, type Situation } from '../types.js';
import { bumpVersion, releaseVersionOf, requireReleaseVersion, requireVersion } from '../versions/bump.js';

/** `1.0.7-PREVIEW.feature1.` and `.42ed11d4`: what all previews of one commit have around their time. */
export const previewParts = ({ branch, checkout }: Situation, upcoming: string): [string, string] => [
  `${upcoming}-PREVIEW.${cleanBranchName(branch.name)}.`,
  `.${shortId(checkout.head)}`,
];

export function previewVersion(situation: Situation, upcoming: string): string {
  const minute = situation.context.now().toISOString().slice(0, 16).replace(':', '');
  const version = previewParts(situation, upcoming).join(minute);
  requireVersion(version, undefined);
  return version;
}

/** The version that the flag, the version file or the commits lead to. */
export async function upcomingVersion(situation: Situation, isPreview: boolean): Promise<string> {
  const { options, source, settings, git, checkout, context } = situation;
  if (options.releaseVersion !== undefined) {
    requireReleaseVersion(options.releaseVersion, { file: '--release-version' });
    return options.releaseVersion;
  }
  if (source.current !== GIT_VERSION) {
    requireVersion(source.current, source.place);
    const { bump = 'next' } = settings.values;
    const version = releaseVersionOf(source.current, bump);
    // A file may keep the last release's version, and a preview must sort after that.
    const isPast = isPreview && (await git.commitOf(`refs/tags/${tagName(settings.tagPattern, version)}`));
    return (isPast && bumpVersion(version, bump)) || version;
  }
  const history = await readHistory(git, checkout, { pattern: settings.tagPattern });
  if (history.prior && history.commits.length === 0 && !isPreview) return history.prior.version;
  const { version, reason } = nextRelease(history, 'major');
  context.emit({ type: 'info', message: reason });
  return version;
}

export async function chooseReleaseVersion(situation: Situation, upcoming: string): Promise<string> {
  if (situation.options.releaseVersion !== undefined || !hasStep(situation, 'inquireVersions')) return upcoming;
  return ask(situation, { topic: 'releaseVersion', message: 'Release version', default: upcoming }, (answer) => {
    requireReleaseVersion(answer, undefined);
    return answer;
  });
}

/** None where the version file is left as it is. */
export async function chooseNextVersion(situation: Situation, version: string): Promise<string | undefined> {
  const { options, source, settings, context } = situation;
  const flag = { file: '--next-version' };
  if (source.spots.length === 0 || !hasStep(situation, 'setNextVersion')) {
    const message = 'This release writes no next version, so the flag has no effect.';
    if (options.nextVersion) context.diagnostics.warn({ code: 'usage', message, place: flag, fix: 'Take it out.' });
    return undefined;
  }
  const accept = (answer: string, place?: Place): string => {
    const fix = 'Pass --next-version, with a later version that ends in -SNAPSHOT.';
    if (answer === '') throw refusal({ code: 'version-invalid', message: `No version follows ${version}.`, fix });
    requireVersion(answer, place);
    if (answer !== version) return answer;
    throw refusal({
      code: 'version-invalid',
      message: `The next version is the released one, ${version}.`,
      place,
      fix,
    });
  };
  if (options.nextVersion !== undefined) return accept(options.nextVersion, flag);
  const bumped = bumpVersion(version, settings.values.bump ?? 'next');
  const suggestion = bumped ? `${bumped}-SNAPSHOT` : '';
  if (!hasStep(situation, 'inquireVersions')) return accept(suggestion);
  return ask(situation, { topic: 'nextVersion', message: 'Next version', default: suggestion }, accept);
}
