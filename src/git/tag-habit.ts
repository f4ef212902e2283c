import { escapeRegExp } from '../core/patterns.js';
import { compareAsMaven } from '../formats/maven/version-order.js';
import { releaseTags, type TagPattern } from './tags.js';

/** Prefixes that name no project: `v`, `v_`, `release-`, `rel/v`, or none. */
const PLAIN_PREFIX = '(?:(?:releases?|rel|version|ver|r)[-_./]?)?(?:v[-_.]?)?';
const AGGREGATOR = '[-_](?:parent|root|project)';

/**
 * The pattern of the highest release among the tags that can be this project's: those that start with its name, and
 * unless `needsName` is set, those that name no project. The tags of a neighbour are never taken for a habit.
 */
export function patternOfTags(tags: readonly string[], name: string, needsName: boolean): TagPattern | undefined {
  const stem = escapeRegExp(name.replace(new RegExp(`${AGGREGATOR}$`), ''));
  const prefixOf = new RegExp(
    String.raw`^((?:${stem}(?:${AGGREGATOR})?[-_/@])${needsName ? '' : '?'}${PLAIN_PREFIX})\d+\.\d`,
    'i',
  );
  const prefixes = new Set(tags.flatMap((tag) => prefixOf.exec(tag)?.[1] ?? []));
  const highest = [...prefixes].flatMap((prefix) => {
    const [tag] = releaseTags(tags, { prefix, suffix: '' });
    return tag ? [{ prefix, version: tag.version }] : [];
  });
  // A bare number may be anything, so it counts only where no tag has a prefix.
  const has = (prefix: string, a: { prefix: string }, b: { prefix: string }): number =>
    Number(a.prefix === prefix) - Number(b.prefix === prefix);
  highest.sort((a, b) => has('', a, b) || compareAsMaven(b.version, a.version) || has('v', b, a));
  return highest[0] && { prefix: highest[0].prefix, suffix: '' };
}
