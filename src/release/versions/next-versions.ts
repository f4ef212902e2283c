import { leafAt } from '../../config/tree.js';
import type { Context } from '../../core/context.js';
import { refusal } from '../../core/diagnostics.js';
import { chooseFrom } from '../../core/suggest.js';
import { cleanBranchName, findBranch } from '../../git/branch.js';
import { readCheckout } from '../../git/checkout.js';
import { Git } from '../../git/git.js';
import { type HistoryQuery, readHistories, readTags } from '../../git/history.js';
import { nextRelease } from '../../git/next-release.js';
import { RELEASE_TYPES } from '../../git/release-type.js';
import { type TagPattern, tagName } from '../../git/tags.js';
import { mergeLayers } from '../../project/effective.js';
import { modulesInScope, type Project } from '../../project/module.js';
import { scopesOf } from '../../project/unit-history.js';
import { findUnits, taggedUnits } from '../../project/units.js';

export interface NextVersionRequest {
  /** Whether tags without a prefix count where no tag has the prefix. Default: true. */
  prefixFallback?: boolean;
  /** The first release, where none is tagged. Default: `major`, which gives 1.0.0. */
  defaultReleaseType?: 'major' | 'minor' | 'patch';
  /** Adds the branch and the time: `0.1.0-my-branch.210907164247`. */
  prerelease?: boolean;
  /** The branch of a prerelease. Default: the one that is checked out, else the one that CI names. */
  branch?: string;
}

type VersionName = `${'NEXT' | 'NEXT_MINOR' | 'NEXT_MAJOR' | 'NEXT_RELEASE' | 'PRIOR'}_VERSION`;

/** Each version with the tag prefix, and without it. */
export type NextVersions = Record<VersionName | `${VersionName}_NO_PREFIX`, string>;

/** `yyMMddHHmmss` in UTC. */
const timestamp = (time: Date): string => time.toISOString().replace(/\D/g, '').slice(2, 14);

export interface UnitVersions extends NextVersions {
  /** The folder of the unit's outermost module, relative to the root. */
  module: string;
  /** False if no commit has touched the unit since its last release. */
  changed: boolean;
}

export interface NextVersionResult extends NextVersions {
  /** Each release unit in or below the working folder, if the project has several. The other values are the first's. */
  units?: UnitVersions[];
}

interface UnitQuery {
  module: string;
  query: HistoryQuery;
}

/** The units in the working folder's scope, and whether the project has several. */
async function unitQueriesOf(
  project: Project,
  topLevel: string,
  tags: string[],
  context: Context,
): Promise<[UnitQuery[], boolean]> {
  const { root, current } = project;
  const units = await findUnits(project.modules, tags, context);
  const [tagged, inScope] = [taggedUnits(units), modulesInScope(project)];
  const covered = tagged.filter(({ modules }) => modules.some((module) => inScope.includes(module)));
  const around = units.find(({ modules }) => modules.includes(current))?.host;
  const scopes = await scopesOf(units, topLevel, context);
  // In a folder that holds no project, every commit of the repository counts.
  const isProject = root.ownLayer.file !== undefined || root.build !== undefined;
  const nearest = around ? [around] : tagged.slice(0, 1);
  const unitQueries = (covered.length > 0 ? covered : nearest).map((unit): UnitQuery => {
    const { query = { pattern: unit.pattern } } = scopes.get(unit) ?? {};
    // Where the earlier tags have no prefix, the output still has `v`. Those tags are found as the fallback.
    const isStated = leafAt(mergeLayers(unit.lead, undefined, context).tree, 'release', 'tag') !== undefined;
    const pattern = unit.pattern.prefix === '' && !isStated ? { ...unit.pattern, prefix: 'v' } : unit.pattern;
    return { module: unit.lead.path, query: { ...query, pattern, covers: isProject ? query.covers : undefined } };
  });
  return [unitQueries, tagged.length > 1];
}

async function requireValidPattern(pattern: TagPattern, git: Git): Promise<void> {
  const name = tagName(pattern, '1.0.0');
  // git is asked only about a name that is not plainly valid, as a project may have many units.
  const isPlainlyValid = /^\w+([/.-]\w+)*$/.test(name) && !name.includes('.lock');
  if (isPlainlyValid || (await git.isValidName(name))) return;
  const message = `The name of a tag cannot start with ${JSON.stringify(pattern.prefix)}.`;
  throw refusal({ code: 'usage', message, fix: 'Give a prefix such as "v" or "core-v", or "none".' });
}

/** `source` is the project, or a prefix that stands for the tags of the whole repository. */
export async function findNextVersions(
  source: Project | string,
  options: NextVersionRequest,
  context: Context,
): Promise<NextVersionResult> {
  const { defaultReleaseType = 'major', prefixFallback = true } = options;
  if (!RELEASE_TYPES.includes(defaultReleaseType)) {
    const fix = chooseFrom(defaultReleaseType, RELEASE_TYPES, 'types');
    throw refusal({ code: 'usage', message: `There is no release type "${defaultReleaseType}".`, fix });
  }
  const git = new Git(context.cwd, context);
  const [checkout, tags] = await Promise.all([readCheckout(git), readTags(git)]);
  const [unitQueries, hasUnits]: [UnitQuery[], boolean] =
    typeof source === 'string'
      ? [[{ module: '.', query: { pattern: { prefix: source, suffix: '' } } }], false]
      : await unitQueriesOf(source, checkout.topLevel, [...tags.keys()], context);
  for (const { query } of unitQueries) await requireValidPattern(query.pattern, git);
  const branch = options.prerelease ? await findBranch(git, options.branch) : undefined;
  const queries = unitQueries.map(({ query }) => ({ ...query, fallsBack: prefixFallback && query.fallsBack }));
  const histories = await readHistories(git, checkout, queries, tags);

  const units = unitQueries.map(({ module, query }, index): UnitVersions => {
    const history = histories[index] ?? { prior: undefined, commits: [] };
    const { version, reason } = nextRelease(history, defaultReleaseType);
    context.emit({ type: 'info', message: hasUnits ? `${module}: ${reason}` : reason });
    const [major, minor] = version.split('.');
    const versions = {
      NEXT_VERSION: branch ? `${version}-${cleanBranchName(branch.name)}.${timestamp(context.now())}` : version,
      NEXT_MINOR_VERSION: `${major}.${minor}`,
      NEXT_MAJOR_VERSION: `${major}`,
      NEXT_RELEASE_VERSION: version,
      PRIOR_VERSION: history.prior?.version ?? '0.0.0',
    };
    const entries = Object.entries(versions).flatMap(([name, value]) => [
      [name, tagName(query.pattern, value)],
      [`${name}_NO_PREFIX`, value],
    ]);
    const changed = !history.prior || history.commits.length > 0;
    return { module, changed, ...(Object.fromEntries(entries) as NextVersions) };
  });
  const [first] = units;
  if (!first) throw new Error('A project has a unit');
  const { module, changed, ...versions } = first;
  return hasUnits ? { ...versions, units } : versions;
}
