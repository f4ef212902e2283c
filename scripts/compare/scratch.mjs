import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives `use` a new folder for its own files, which is removed afterwards unless it is to be kept. */
export async function withScratch({ keep }, use) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'compare-')));
  try {
    return await use(scratch);
  } finally {
    if (keep) console.error(`Kept ${scratch}`);
    else rmSync(scratch, { recursive: true, force: true });
  }
}
