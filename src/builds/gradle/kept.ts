import { createHash } from 'node:crypto';
import { constants, copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { cached, unique } from '../../core/collections.js';
import type { Context } from '../../core/context.js';
import { isFile } from '../../core/paths.js';
import { StateFile, stateFolder } from '../../core/state.js';
import type { Answer } from './protocol.js';

const FORMAT_VERSION = 1;
const ANSWERS = 'answers.json';

interface Kept {
  fingerprint: string;
  /** The ids of the selections that were built. */
  built: string[];
  /** Those that have used it and not finished. */
  tasks: string[];
}

function mapFiles(answers: Answer[], change: (file: string) => string): Answer[] {
  return answers.map((answer) => ({
    ...answer,
    shadedJar: answer.shadedJar && change(answer.shadedJar),
    publications: answer.publications.map((publication) => ({
      ...publication,
      pom: publication.pom && change(publication.pom),
      metadata: publication.metadata && change(publication.metadata),
      artifacts: publication.artifacts?.map((artifact) => ({ ...artifact, file: change(artifact.file) })),
    })),
  }));
}

/** What Gradle made for a run that has not finished. A build seldom gives the same bytes twice, so a rerun uses these. */
export class KeptBuild {
  readonly #state: StateFile<Kept>;
  readonly #folder: string;

  constructor(
    private readonly rootFolder: string,
    gradleRoot: string,
    context: Context,
  ) {
    const name = `gradle-${createHash('sha1').update(relative(rootFolder, gradleRoot)).digest('hex').slice(0, 8)}`;
    this.#state = new StateFile(rootFolder, name, FORMAT_VERSION, context);
    this.#folder = join(dirname(this.#state.path), name);
  }

  get exists(): boolean {
    return isFile(this.#state.path);
  }

  /** None if the sources have changed, or if it lacks something that is needed. */
  find({ fingerprint, built }: Omit<Kept, 'tasks'>): Answer[] | undefined {
    const kept = this.#state.read();
    if (kept?.fingerprint !== fingerprint || !built.every((id) => kept.built.includes(id))) return undefined;
    const answersFile = join(this.#folder, ANSWERS);
    if (!isFile(answersFile)) return undefined;
    let isWhole = true;
    const answers = mapFiles(JSON.parse(readFileSync(answersFile, 'utf8')), (file) => {
      // A file that the build did not make has no copy, and keeps its absolute path.
      isWhole &&= isAbsolute(file) || isFile(join(this.#folder, file));
      return resolve(this.#folder, file);
    });
    return isWhole ? answers : undefined;
  }

  /** Copies the files, and gives the answers as they point to the copies. */
  keep(kept: Kept, answers: Answer[]): Answer[] {
    this.#remove();
    stateFolder(this.rootFolder);
    const copies = new Map<string, string>();
    const stored = mapFiles(answers, (file) =>
      isFile(file) ? cached(copies, file, () => this.#copy(file, copies.size)) : file,
    );
    mkdirSync(this.#folder, { recursive: true });
    // Not in the state file, whose masking would garble a group that has the user's name in it.
    writeFileSync(join(this.#folder, ANSWERS), JSON.stringify(stored));
    this.#state.write(kept);
    return mapFiles(stored, (file) => resolve(this.#folder, file));
  }

  holdFor(tasks: readonly string[]): void {
    const kept = this.#state.read();
    if (kept) this.#state.write({ ...kept, tasks: unique([...kept.tasks, ...tasks]) });
  }

  /** Removes it once no task needs it any more. */
  release(finished: readonly string[]): void {
    const kept = this.#state.read();
    const tasks = kept?.tasks.filter((task) => !finished.includes(task)) ?? [];
    if (kept && tasks.length > 0) this.#state.write({ ...kept, tasks });
    else this.#remove();
  }

  #copy(file: string, index: number): string {
    const copy = `${index}/${basename(file)}`;
    mkdirSync(join(this.#folder, String(index)), { recursive: true });
    copyFileSync(file, join(this.#folder, copy), constants.COPYFILE_FICLONE);
    return copy;
  }

  #remove(): void {
    this.#state.remove();
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
