import { mergeLayers } from '../config/effective.js';
import { loadProject } from '../config/project/project.js';
import type { Diagnostic } from '../core/diagnostics.js';
import { type Options, run } from './run.js';

export interface NextVersionOptions extends Options {
  /** What tags have before the version; empty for nothing. Default: as `release.tag` says, else `v`. */
  tagPrefix?: string;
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

/** The version that the commits since the last release tag ask for. */
export function nextVersion(options: NextVersionOptions = {}): Promise<NextVersions & { diagnostics: Diagnostic[] }> {
  return run(options, async (context) => {
    const [{ findNextVersions }, { tagPatternOf }] = await Promise.all([
      import('../release/versions/next-versions.js'),
      import('../release/templates.js'),
    ]);
    const pattern =
      options.tagPrefix === undefined
        ? tagPatternOf(mergeLayers((await loadProject(options, context)).current, undefined, context))
        : { prefix: options.tagPrefix, suffix: '' };
    return findNextVersions(pattern, options, context);
  });
}
