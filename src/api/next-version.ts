import type { Diagnostic } from '../core/diagnostics.js';
import { readProject } from '../project/load.js';
import type { NextVersionRequest, NextVersionResult } from '../release/versions/next-versions.js';
import { type Options, runConfined } from './run.js';

export interface NextVersionOptions extends Options, NextVersionRequest {
  /** What tags have before the version; `''` for no prefix. Default: that of the release's tag pattern. */
  tagPrefix?: string;
}

/** The version that a release would have: that of the version file, or the one that the commits ask for. */
export function nextVersion(
  options: NextVersionOptions = {},
): Promise<NextVersionResult & { diagnostics: Diagnostic[] }> {
  return runConfined(options, async (context) => {
    const { findNextVersions } = await import('../release/versions/next-versions.js');
    return findNextVersions(options.tagPrefix ?? (await readProject(options, context)), options, context);
  });
}
