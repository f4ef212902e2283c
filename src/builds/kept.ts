import { createHash } from 'node:crypto';
import { constants, copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { cached, unique } from '../core/collections.js';
import { requireReadable } from '../core/confinement.js';
import type { Context } from '../core/context.js';
import { isFile } from '../core/paths.js';
import { renameWithRetriesSync } from '../core/rename.js';
import { StateFile, stateFolder } from '../core/state.js';
import type { BuildId } from '../model/plan.js';
import { type Answer, mapFiles } from './answer.js';

const FORMAT_VERSION = 2;
const ANSWER_FILE = 'answers.json';
/** Maven's licence checks and assemblies pass over every folder of this name, wherever it lies. */
const UNSEEN_FOLDER = '.metadata';

export interface KeptState {
  /** Format 1 has only `fingerprint`, `built` and `tasks`, and its answer is a list. */
  formatVersion?: number;
  fingerprint: string;
  /** The fingerprint of the projects that lie outside the build's root folder. */
  outerProjects?: string;
  surroundings?: string;
  /** What the question asked for, as far as a later one may ask for less. */
  built: string[];
  /** The tasks that have used it and not finished. */
  tasks: string[];
  /** Set from when one of its files may have reached a repository until every task has finished. */
  isSent?: boolean;
  /** Set if it is kept after its tasks have finished. */
  outlivesTasks?: boolean;
}

/** The answer, with the files that the build left in its own folders. */
interface Stored extends Answer {
  originals: string[];
}

/** What a build made for an earlier run. A build seldom gives the same bytes twice, so a rerun uses these copies. */
export class KeptBuild {
  readonly #state: StateFile<KeptState>;
  readonly #folder: string;
  readonly #folderOfFormat1: string;

  constructor(
    private readonly rootFolder: string,
    { tool, root }: BuildId,
    context: Context,
  ) {
    const name = `${tool}-${createHash('sha1').update(relative(rootFolder, root)).digest('hex').slice(0, 8)}`;
    this.#state = new StateFile(rootFolder, name, FORMAT_VERSION, context);
    this.#folder = join(dirname(this.#state.path), UNSEEN_FOLDER, name);
    this.#folderOfFormat1 = join(dirname(this.#state.path), name);
  }

  /** Where the copies are. */
  get folder(): string {
    return this.state?.formatVersion === 1 ? this.#folderOfFormat1 : this.#folder;
  }

  get state(): KeptState | undefined {
    return this.#state.read();
  }

  /** The stored JSON, in the shape that its format has. None if it is gone or damaged. */
  readAnswerFile<T = Stored>(): T | undefined {
    requireReadable(join(this.folder, ANSWER_FILE));
    try {
      return JSON.parse(
        readFileSync(join(this.folder, ANSWER_FILE), 'utf8'),
        (_, value: unknown) => value ?? undefined,
      );
    } catch {
      return undefined;
    }
  }

  /** The answer as it points to the copies. None if one of them is gone. */
  withCopies(stored: Answer): Answer | undefined {
    const { folder } = this;
    let isWhole = true;
    const answer = mapFiles(stored, (file) => {
      // A file that the build did not make has no copy, and keeps its absolute path.
      isWhole &&= isAbsolute(file) || isFile(join(folder, file));
      return resolve(folder, file);
    });
    return isWhole ? answer : undefined;
  }

  /** Copies the files, some of which may be earlier copies, and gives the answer as it points to the new ones. */
  keep(state: KeptState, answer: Answer, isLasting: (file: string) => boolean): Answer {
    stateFolder(this.rootFolder);
    const next = `${this.#folder}.part`;
    rmSync(next, { recursive: true, force: true });
    mkdirSync(next, { recursive: true });
    const copies = new Map<string, string>();
    const copy = copierInto(next);
    const stored = mapFiles(answer, (file) => (isFile(file) ? cached(copies, file, () => copy(file)) : file));
    // Not in the state file, whose masking would garble a group that has the user's name in it.
    writeFileSync(
      join(next, ANSWER_FILE),
      JSON.stringify({ ...stored, originals: [...copies.keys()].filter(isLasting) }),
    );
    this.remove();
    renameWithRetriesSync(next, this.#folder);
    this.#state.write(state);
    return mapFiles(stored, (file) => resolve(this.#folder, file));
  }

  holdFor(tasks: readonly string[]): void {
    this.#update((state) => ({ tasks: unique([...state.tasks, ...tasks]) }));
  }

  markSent(): void {
    this.#update(() => ({ isSent: true }));
  }

  /** Removes it once no task needs it any more, unless it outlives them. */
  release(finished: readonly string[]): void {
    const { state } = this;
    const tasks = state?.tasks.filter((task) => !finished.includes(task)) ?? [];
    if (tasks.length > 0) this.#update(() => ({ tasks }));
    else if (state?.outlivesTasks) this.#update(() => ({ tasks, isSent: false }));
    else this.remove();
  }

  remove(): void {
    this.#state.remove();
    for (const folder of [this.#folder, this.#folderOfFormat1]) rmSync(folder, { recursive: true, force: true });
  }

  #update(change: (state: KeptState) => Partial<KeptState>): void {
    const { state } = this;
    if (state) this.#state.write({ ...state, ...change(state) });
  }
}

/**
 * Gives a function that copies a file into the folder and returns the copy's relative path. A copy keeps its name, for
 * messages, so files of the same name go into numbered subfolders.
 */
function copierInto(folder: string): (file: string) => string {
  const usesOfName = new Map<string, number>();
  let subfolders = 0;
  return (file) => {
    // Some file systems ignore the case and the Unicode form of a name.
    const name = basename(file).normalize().toLowerCase();
    const index = usesOfName.get(name) ?? 0;
    usesOfName.set(name, index + 1);
    if (index === subfolders) mkdirSync(join(folder, String(subfolders++)));
    const copy = `${index}/${basename(file)}`;
    copyFileSync(file, join(folder, copy), constants.COPYFILE_FICLONE | constants.COPYFILE_EXCL);
    return copy;
  };
}
