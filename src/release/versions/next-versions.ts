import type { Context } from '../../core/context.js';
import { refusal } from '../../core/diagnostics.js';
import { chooseFrom } from '../../core/suggest.js';
import { cleanBranchName, findBranch } from '../../git/branch.js';
import { readCheckout } from '../../git/checkout.js';
import { Git } from '../../git/git.js';
import { nextRelease, readHistory } from '../../git/history.js';
import { RELEASE_TYPES } from '../../git/release-type.js';
import { type TagPattern, tagName } from '../../git/tags.js';

export interface NextVersionRequest {
  /** Whether tags without a prefix serve where none has it. Default: true. */
  prefixFallback?: boolean;
  /** The first release, where none is tagged. Default: `major`, which gives 1.0.0. */
  defaultReleaseType?: 'major' | 'minor' | 'patch';
  /** Adds the branch and the time: `0.1.0-my-branch.210907164247`. */
  prerelease?: boolean;
  /** Default: the one that is checked out, else the one that CI names. */
  branch?: string;
}

type VersionName = `${'NEXT' | 'NEXT_MINOR' | 'NEXT_MAJOR' | 'NEXT_RELEASE' | 'PRIOR'}_VERSION`;

/** Each version with the tag prefix, and without it. */
export type NextVersions = Record<VersionName | `${VersionName}_NO_PREFIX`, string>;

/** `yyMMddHHmmss` in UTC. */
const timestamp = (time: Date): string => time.toISOString().replace(/\D/g, '').slice(2, 14);

export async function findNextVersions(
  pattern: TagPattern,
  options: NextVersionRequest,
  context: Context,
): Promise<NextVersions> {
  const { defaultReleaseType = 'major', prefixFallback: fallsBack } = options;
  if (!RELEASE_TYPES.includes(defaultReleaseType)) {
    const fix = chooseFrom(defaultReleaseType, RELEASE_TYPES, 'types');
    throw refusal({ code: 'usage', message: `There is no release type "${defaultReleaseType}".`, fix });
  }
  const git = new Git(context.cwd, context);
  const [checkout, isValid] = await Promise.all([readCheckout(git), git.isValidName(tagName(pattern, '1.0.0'))]);
  if (!isValid) {
    const message = `The name of a tag cannot start with ${JSON.stringify(pattern.prefix)}.`;
    throw refusal({ code: 'usage', message, fix: 'Give a prefix such as "v" or "core-v", or "none".' });
  }
  const branch = options.prerelease ? await findBranch(git, options.branch) : undefined;
  const history = await readHistory(git, checkout, { pattern, fallsBack });
  const { version, reason } = nextRelease(history, defaultReleaseType);
  context.emit({ type: 'info', message: reason });

  const [major, minor] = version.split('.');
  const versions = {
    NEXT_VERSION: branch ? `${version}-${cleanBranchName(branch.name)}.${timestamp(context.now())}` : version,
    NEXT_MINOR_VERSION: `${major}.${minor}`,
    NEXT_MAJOR_VERSION: `${major}`,
    NEXT_RELEASE_VERSION: version,
    PRIOR_VERSION: history.prior?.version ?? '0.0.0',
  };
  const entries = Object.entries(versions).flatMap(([name, value]) => [
    [name, tagName(pattern, value)],
    [`${name}_NO_PREFIX`, value],
  ]);
  return Object.fromEntries(entries) as NextVersions;
}
