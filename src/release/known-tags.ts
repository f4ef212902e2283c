import type { Checkout } from '../git/checkout.js';
import type { Git } from '../git/git.js';
import type { Tags } from '../git/history.js';
import type { Remote } from '../git/remote.js';
import { publishedTags } from '../git/tags.js';
import type { Unit } from '../project/units.js';

/** A history is read from the last release, so only the highest tags matter. */
const MAX_TAGS_OF_UNIT = 20;

/**
 * The clone's tags, and the release tags that only the remote has: `git pull` brings no tag whose commit is on no
 * branch. Their commits are fetched, and no ref of the clone changes.
 */
export async function withRemoteTags(
  local: Tags,
  units: readonly Unit[],
  { git, checkout, remote }: { git: Git; checkout: Checkout; remote: Remote | undefined },
): Promise<Tags> {
  if (!remote || checkout.isShallow) return local;
  const missing = units
    .flatMap(({ pattern }) => publishedTags(remote.tags.keys(), pattern).slice(0, MAX_TAGS_OF_UNIT))
    .flatMap(({ name }) => (local.has(name) ? [] : name));
  if (missing.length === 0) return local;
  const input = missing.map((name) => `refs/tags/${name}\n`).join('');
  await git.run(['fetch', '--quiet', '--no-tags', '--refmap=', '--stdin', '--', remote.name], { input });
  return new Map([...local, ...[...remote.tags].filter(([name]) => missing.includes(name))]);
}
