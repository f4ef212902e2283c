import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from './context.js';
import { refusal } from './diagnostics.js';
import { isFile, statIfThere } from './paths.js';
import { readTextFile } from './read-file.js';
import { replaceFile } from './write-file.js';

/** What unfinished runs remember. It ignores itself in git, so that it never makes a tree dirty. */
export function stateFolder(rootFolder: string): string {
  const folder = join(rootFolder, '.deployer');
  mkdirSync(folder, { recursive: true });
  const ignoreFile = join(folder, '.gitignore');
  if (!statIfThere(ignoreFile)?.size) writeFileSync(ignoreFile, '*\n');
  return folder;
}

/** One JSON file in the state folder. A later format version must go on reading the earlier ones. */
export class StateFile<T extends object> {
  readonly path: string;

  constructor(
    private readonly rootFolder: string,
    name: string,
    private readonly formatVersion: number,
    private readonly context: Context,
  ) {
    this.path = join(rootFolder, '.deployer', `${name}.json`);
  }

  read(): T | undefined {
    if (!isFile(this.path)) return undefined;
    const refuse = (message: string, fix: string): Error =>
      refusal({ code: 'state-unreadable', message, place: { file: this.path }, fix });
    const text = readTextFile(this.path);
    let stored: { formatVersion?: unknown } | null;
    try {
      stored = JSON.parse(text);
    } catch {
      stored = null;
    }
    if (typeof stored?.formatVersion !== 'number')
      throw refuse('This state file is damaged.', 'Delete it, and run the command again.');
    if (stored.formatVersion > this.formatVersion)
      throw refuse('A later release of deployer wrote this state file.', 'Finish the run with that release.');
    return stored as T;
  }

  /** Replaces the file whole. Its text is masked, like all that leaves a run. */
  write(state: T): void {
    stateFolder(this.rootFolder);
    replaceFile(
      this.path,
      `${JSON.stringify({ formatVersion: this.formatVersion, ...this.context.masker.maskDeep(state) }, null, 2)}\n`,
    );
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }
}
