import { isBuildOutput } from '../builds/table.js';
import { type Changes, readChanges } from '../git/checkout.js';
import type { Git } from '../git/git.js';

/** Reads the checkout's uncommitted changes. Build output does not count, even where git does not ignore it. */
export async function readSourceChanges(git: Git): Promise<Changes> {
  const { tracked, untracked } = await readChanges(git);
  return { tracked, untracked: untracked.filter((path) => !isBuildOutput(path)) };
}
