import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';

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

/** Copies the project into a new folder. The copy keeps its name, as Gradle and sbt name a project after its folder. */
export function copyProject(project, folder) {
  mkdirSync(folder, { recursive: true });
  const copy = join(folder, basename(project));
  cpSync(project, copy, { recursive: true, preserveTimestamps: true, verbatimSymlinks: true });
  return copy;
}
