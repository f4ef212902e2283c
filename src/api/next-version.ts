import type { Diagnostic } from '../core/diagnostics.js';
import { mergeLayers } from '../project/effective.js';
import { loadProject } from '../project/load.js';
import type { NextVersionRequest, NextVersions } from '../release/versions/next-versions.js';
import { type Options, runConfined } from './run.js';

export interface NextVersionOptions extends Options, NextVersionRequest {
  /** What tags have before the version; empty for nothing. Default: as `release.tag` says, else `v`. */
  tagPrefix?: string;
}

/** The version that the commits since the last release tag ask for. */
export function nextVersion(options: NextVersionOptions = {}): Promise<NextVersions & { diagnostics: Diagnostic[] }> {
  return runConfined(options, async (context) => {
    const [{ findNextVersions }, { tagPatternOf }] = await Promise.all([
      import('../release/versions/next-versions.js'),
      import('../project/templates.js'),
    ]);
    const pattern =
      options.tagPrefix === undefined
        ? tagPatternOf(mergeLayers((await loadProject(options, context)).current, undefined, context))
        : { prefix: options.tagPrefix, suffix: '' };
    return findNextVersions(pattern, options, context);
  });
}
