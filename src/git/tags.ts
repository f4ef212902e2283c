import parse from 'semver/functions/parse.js';
import { isSnapshot } from '../formats/maven/coordinates.js';
import { isPreview } from '../formats/maven/version-kinds.js';
import { compareAsMaven } from '../formats/maven/version-order.js';

/** What stands around the version in a tag's name. */
export interface TagPattern {
  prefix: string;
  suffix: string;
}

export interface VersionTag {
  name: string;
  /** The version as the tag spells it. */
  version: string;
  /** The type is spelt out, because a program that uses the library would otherwise have to install semver's. */
  semantic: { version: string; major: number; minor: number; patch: number };
}

const NO_PREFIX: TagPattern = { prefix: '', suffix: '' };
/** Maven's ways to write a finished release: any number of parts, perhaps with a word that says so. */
const STABLE = /^(\d{1,15})(?:\.(\d{1,15}))?(?:\.(\d{1,15}))?(?:\.\d+)*(?:[.-](?:final|ga|release))?(?:\+[\w.-]+)?$/i;

export const tagName = ({ prefix, suffix }: TagPattern, version: string): string => prefix + version + suffix;

/** Whether a version starts with a year, so that its numbers say when it was made and not what has changed. */
export const isYear = (version: string): boolean => /^\d{4}/.test(version);

/** The version in a tag's name, be it a release or not. */
export function versionIn(name: string, { prefix, suffix }: TagPattern): string | undefined {
  if (!name.startsWith(prefix) || !name.endsWith(suffix)) return undefined;
  const version = name.slice(prefix.length, name.length - suffix.length);
  // Without a prefix, a lone number is more likely a date or a build's number.
  return (prefix === '' ? /^\d+\.\d[\w.+-]*$/ : /^\d[\w.+-]*$/).test(version) ? version : undefined;
}

/** Of two equal versions the longer comes first, since `v1.0.0` is the release and `v1` is a tag that moves. */
const highestFirst = (a: VersionTag, b: VersionTag): number =>
  b.semantic.major - a.semantic.major ||
  b.semantic.minor - a.semantic.minor ||
  b.semantic.patch - a.semantic.patch ||
  b.version.localeCompare(a.version, 'en', { numeric: true });

/** The tags of finished releases, highest first. Previews and release candidates are left out. */
export function releaseTags(names: Iterable<string>, pattern: TagPattern): VersionTag[] {
  const tags = [...names].flatMap((name) => {
    const version = versionIn(name, pattern) ?? '';
    const parts = STABLE.exec(version)?.slice(1, 4);
    const semantic = parts && parse(parts.map((part) => Number(part ?? 0)).join('.'));
    return semantic ? [{ name, version, semantic }] : [];
  });
  return tags.sort(highestFirst);
}

/** The tags of releases and release candidates, highest first. Previews and snapshots are left out. */
export function publishedTags(names: Iterable<string>, pattern: TagPattern): VersionTag[] {
  const tags = [...names].flatMap((name) => {
    const version = versionIn(name, pattern) ?? '';
    const parts = /^(\d{1,15})(?:\.(\d{1,15}))?(?:\.(\d{1,15}))?/.exec(version)?.slice(1, 4);
    const semantic = parts && parse(parts.map((part) => Number(part ?? 0)).join('.'));
    return semantic && !isPreview(version) && !isSnapshot(version) ? [{ name, version, semantic }] : [];
  });
  return tags.sort((a, b) => compareAsMaven(b.version, a.version) || highestFirst(a, b));
}

/** The tags that fit any of the patterns, highest first, followed by those without a prefix if `fallsBack` is set. */
export function rankedTags(
  names: string[],
  patterns: readonly TagPattern[],
  fallsBack: boolean,
  rank: typeof releaseTags,
): VersionTag[] {
  const own = patterns.flatMap((pattern) => rank(names, pattern));
  if (patterns.length > 1) own.sort((a, b) => compareAsMaven(b.version, a.version));
  return [...own, ...(fallsBack ? rank(names, NO_PREFIX) : [])];
}
