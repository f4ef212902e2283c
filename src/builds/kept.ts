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
/** The copies are under this name because Maven's licence checks and assemblies skip every folder that has it. */
const COPIES_FOLDER = '.metadata';

export interface KeptState {
  /** Format 1 has only `fingerprint`, `built` and `tasks`, and its answer is a list. */
  formatVersion?: number;
  /** The hash of the build's sources and settings. */
  fingerprint: string;
  /** The fingerprint of the projects that lie outside the build's root folder. */
  outerProjects?: string;
  /** The hash of the commit, its tags and the environment. */
  surroundings?: string;
  /** What was built for each selection. A later run that needs no more than this can reuse the build. */
  built: string[];
  /** The tasks that have used it and not finished. */
  tasks: string[];
  /** Set from when one of its files may have reached a repository until every task has finished. */
  isSent?: boolean;
  /** Set if it is kept after its tasks have finished. */
  outlivesTasks?: boolean;
}

/** The answer as it is stored. `originals` are the paths of the copied files in the build's own folders. */
interface Stored extends Answer {
  originals: string[];
}

/**
 * Copies of what a build made, in `.deployer`. A build seldom gives the same bytes twice, so a rerun uses these copies.
 */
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
    this.#folder = join(dirname(this.#state.path), COPIES_FOLDER, name);
    this.#folderOfFormat1 = join(dirname(this.#state.path), name);
  }

  /** The folder that has the copies. */
  get folder(): string {
    return this.state?.formatVersion === 1 ? this.#folderOfFormat1 : this.#folder;
  }

  get state(): KeptState | undefined {
    return this.#state.read();
  }

  /** Reads the stored answer, whose shape depends on the format. Returns nothing if it is missing or damaged. */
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

  /** Makes the paths of a stored answer absolute. Returns nothing if one of the copies is missing. */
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

  /**
   * Copies the answer's files, which may be earlier copies, and returns the answer with the paths of the new copies.
   */
  keep(state: KeptState, answer: Answer, isOriginal: (file: string) => boolean): Answer {
    stateFolder(this.rootFolder);
    const next = `${this.#folder}.part`;
    rmSync(next, { recursive: true, force: true });
    mkdirSync(next, { recursive: true });
    const copies = new Map<string, string>();
    const copy = copierInto(next);
    const stored = mapFiles(answer, (file) => (isFile(file) ? cached(copies, file, () => copy(file)) : file));
    // The answer has its own file, because masking the state file would garble a group that contains the user's name.
    writeFileSync(
      join(next, ANSWER_FILE),
      JSON.stringify({ ...stored, originals: [...copies.keys()].filter(isOriginal) }),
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

  /**
   * Records that these tasks have finished. The copies are removed after the last one, unless `outlivesTasks` is set.
   */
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
