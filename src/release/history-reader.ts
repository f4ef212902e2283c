import { type History, readHistories, type Tags } from '../git/history.js';
import { publishedTags } from '../git/tags.js';
import { GIT_VERSION } from '../project/effective.js';
import type { UnitScope } from '../project/unit-history.js';
import type { Unit } from '../project/units.js';
import type { ReleaseSetup } from './types.js';

type Repository = Pick<ReleaseSetup, 'git' | 'checkout' | 'remote'>;

/** A history is read from the last release, so only the highest tags matter. */
const MAX_TAGS_OF_UNIT = 20;

/**
 * The clone's tags, and the release tags that only the remote has: `git pull` brings no tag whose commit is on no
 * branch. Their commits are fetched, and no ref of the clone changes.
 */
async function withRemoteTags(
  local: Tags,
  units: readonly Unit[],
  { git, checkout, remote }: Repository,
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

/** Reads the history when it is first needed, and once for all units. A release that needs none works in a shallow clone. */
export function historyReader(
  units: readonly Unit[],
  scopeOf: (unit: Unit) => UnitScope,
  localTags: Tags,
  repository: Repository,
): Pick<ReleaseSetup, 'knownTags' | 'historyOf'> {
  let tags: Promise<Tags> | undefined;
  let histories: Promise<History[]> | undefined;
  const knownTags = (): Promise<Tags> => {
    tags ??= withRemoteTags(localTags, units, repository);
    return tags;
  };
  const queries = units.map((unit) => ({ ...scopeOf(unit).query, countsPrereleases: unit.version !== GIT_VERSION }));
  return {
    knownTags,
    async historyOf(unit) {
      histories ??= knownTags().then((known) => readHistories(repository.git, repository.checkout, queries, known));
      return (await histories)[units.indexOf(unit)] ?? { prior: undefined, commits: [] };
    },
  };
}
