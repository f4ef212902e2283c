import type { ReleaseRequest, ReleaseResult } from '../release/request.js';
import { type Options, run } from './run.js';

export interface ReleaseOptions extends Options, ReleaseRequest {}

/** Builds, tags, publishes and pushes a release. Running it again after any failure finishes the same release. */
export function release(options: ReleaseOptions = {}): Promise<ReleaseResult> {
  return run(options, async (context) => (await import('../release/run.js')).runRelease(options, context));
}
