import { isSnapshot } from '../formats/maven/coordinates.js';
import { isPreview as isReleasePreview } from '../formats/maven/version-kinds.js';
import { compareAsMaven } from '../formats/maven/version-order.js';
import type { Bump } from './change.js';

const PRERELEASE = /^(alpha|beta|milestone|rc|cr|ea|dev|pre|preview|snapshot)$/;
const NO_QUALIFIER = /^(final|ga|release|sp|v)$/;

/** To Maven, `a`, `b` and `m` stand for alpha, beta and milestone only before a number, so `1.0b` is a release. */
const wordsOf = (version: string): string[] =>
  version
    .toLowerCase()
    .replace(/(?<![a-z])[abm](?=[.-]?\d)/g, 'pre')
    .match(/[a-z]+/g) ?? [];

/** Whether `release` or `next-version --prerelease` made it for a branch, as `1.1.0-my-branch.210907164247`. */
export const isPreview = (version: string): boolean => isReleasePreview(version) || /-.+\.\d{12}$/.test(version);

/** Whether a version promises no compatibility. Its qualifier may stand anywhere, as in `33.0-jre-rc1`. */
export const isUnstable = (version: string): boolean =>
  isPreview(version) || wordsOf(version).some((word) => PRERELEASE.test(word));

/** The qualifier that tells an artifact's lines of releases apart, such as Guava's `jre` and `android`. */
export const flavourOf = (version: string): string =>
  wordsOf(version)
    .filter((word) => !PRERELEASE.test(word) && !NO_QUALIFIER.test(word))
    .join('-');

/** The major, minor and patch numbers, if the version starts with a number. */
export function numbersOf(version: string): [bigint, bigint, bigint] | undefined {
  const [, major, minor = '0', patch = '0'] = /^v?(\d+)(?:\.(\d+))?(?:\.(\d+))?/.exec(version) ?? [];
  return major === undefined ? undefined : [BigInt(major), BigInt(minor), BigInt(patch)];
}

/** The highest release below a version. A pre-release or another flavour serves only where there is no better one. */
export function chooseBaseline(version: string, published: readonly string[]): string | undefined {
  const lower = published
    .filter((each) => !isSnapshot(each) && compareAsMaven(each, version) < 0)
    .sort((a, b) => compareAsMaven(b, a));
  const flavour = flavourOf(version);
  const alike = lower.filter((each) => flavourOf(each) === flavour);
  const plain = lower.filter((each) => flavourOf(each) === '');
  const stable = [...alike, ...plain].find((each) => !isUnstable(each));
  return stable ?? alike[0] ?? plain[0] ?? (flavour === '' ? lower[0] : undefined);
}

/** The step from one version to another. After a pre-release, which promises nothing, any step counts as the largest. */
export function stepBetween(baseline: string, version: string): Bump | undefined {
  const [from, to] = [numbersOf(baseline), numbersOf(version)];
  if (!from || !to) return undefined;
  if (compareAsMaven(version, baseline) <= 0) return 'none';
  if (to[0] > from[0] || isUnstable(baseline)) return 'major';
  return to[1] > from[1] ? 'minor' : 'patch';
}

/** The lowest version that is this step above the baseline. */
export function versionAfter(baseline: string, bump: Bump): string {
  const [major, minor, patch] = numbersOf(baseline) ?? [0n, 0n, 0n];
  if (bump === 'major') return `${major + 1n}.0.0`;
  return bump === 'minor' ? `${major}.${minor + 1n}.0` : `${major}.${minor}.${patch + 1n}`;
}
