import { escapeRegExp } from '../core/patterns.js';
import { compareAsMaven } from '../formats/maven/version-order.js';
import { releaseTags, type TagPattern } from './tags.js';

/** Prefixes that name no project: `v`, `v_`, `release-`, `rel/v`, or none. */
const PLAIN_PREFIX = '(?:(?:releases?|rel|version|ver|r|parent)[-_./]?)?(?:v[-_.]?)?';
const AGGREGATOR = '[-_](?:parent|root|project)';

/**
 * The pattern of the highest release among the tags that can be this project's: those that start with its name, and
 * unless `needsName` is set, those that name no project. The tags of another project are never taken for its own.
 */
export function patternOfTags(tags: readonly string[], name: string, needsName: boolean): TagPattern | undefined {
  const stem = escapeRegExp(name.replace(new RegExp(`${AGGREGATOR}$`), ''));
  const prefixOf = new RegExp(
    String.raw`^((?:${stem}(?:${AGGREGATOR})?[-_/@])${needsName ? '' : '?'}${PLAIN_PREFIX})\d+\.\d`,
    'i',
  );
  const prefixes = new Set(tags.flatMap((tag) => prefixOf.exec(tag)?.[1] ?? []));
  const [usual] = needsName ? [] : releaseTags(tags, { prefix: 'v', suffix: '' });
  const highest = [...prefixes].flatMap((prefix) => {
    const [tag] = releaseTags(tags, { prefix, suffix: '' });
    // Where there are `v` tags, a bare number or one far above them is more likely a date or a deployment.
    const isOtherKind = usual && tag && (prefix === '' || tag.semantic.major > usual.semantic.major + 1);
    return tag && !isOtherKind ? [{ prefix, version: tag.version }] : [];
  });
  highest.sort((a, b) => compareAsMaven(b.version, a.version) || Number(b.prefix === 'v') - Number(a.prefix === 'v'));
  return highest[0] && { prefix: highest[0].prefix, suffix: '' };
}
