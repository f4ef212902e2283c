import { existsSync } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { Place, Problem } from './diagnostics.js';
import { canonicalPath, isInside } from './paths.js';
import { holdsSecrets } from './secret-files.js';

/** Folders that count as part of any checkout, separated as in `PATH`. */
export const TRUSTED_FOLDERS = 'DEPLOYER_TRUSTED_FOLDERS';

/** The path without links. What does not exist yet is placed by the nearest folder that does. */
export function realPath(path: string): string {
  try {
    return canonicalPath(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

/** The nearest folder upwards that has a `.git`, which is a name that no commit can hold. */
export function gitTopLevel(folder: string): string | undefined {
  if (existsSync(join(folder, '.git'))) return folder;
  return dirname(folder) === folder ? undefined : gitTopLevel(dirname(folder));
}

/** Where a checkout ends: at git's top level, else at the project's root. See docs/security.md. */
export class CheckoutBoundary {
  #folder = '';
  /** Without git, the modules of a flat layout lie beside their root. */
  #neighbourhood = '';
  readonly #home: string;
  readonly #trusted: string[];

  constructor(cwd: string, home: string, trustedFolders: string = '') {
    this.#home = realPath(resolve(cwd, home));
    this.#trusted = trustedFolders
      .split(delimiter)
      .filter(Boolean)
      .map((folder) => realPath(resolve(cwd, folder)));
    this.setRoot(cwd);
  }

  get folder(): string {
    return this.#folder;
  }

  setRoot(root: string): void {
    const topLevel = gitTopLevel(root);
    // A repository that holds the home is one of dotfiles, and the project merely lies in it.
    const isOwnRepository = topLevel !== undefined && !isInside(this.#home, topLevel);
    this.#folder = realPath(isOwnRepository ? topLevel : root);
    const parent = dirname(this.#folder);
    this.#neighbourhood = isOwnRepository || isInside(this.#home, parent) ? this.#folder : parent;
  }

  /** Whether the user stated this, on the command line or in a file that is not the checkout's. */
  isStatedByUser({ file }: Place): boolean {
    return file.startsWith('--set ') || (isAbsolute(file) && !isInside(file, this.#neighbourhood));
  }

  /** For a path that the user gave, on the command line or in the home. */
  trust(path: string): void {
    this.#trusted.push(realPath(path));
  }

  /** Whether a link on this path leads out of the checkout, or to a place in it that holds secrets. */
  escapesByLink(path: string): boolean {
    const real = realPath(path);
    if (real === path || this.isTrusted(real)) return false;
    const start = isInside(path, this.#folder) ? this.#folder : this.#neighbourhood;
    if (!isInside(path, start)) return false;
    const [named, reached] = [path, real].map((each) => relative(start, each).split(sep)) as [string[], string[]];
    return !isInside(real, start) || reached.some((name) => holdsSecrets(name) && !named.includes(name));
  }

  /** Whether the path is one that the checkout may have deployer read. */
  allowsReading(path: string): boolean {
    const real = realPath(path);
    if (this.isTrusted(real)) return true;
    if (!isInside(real, this.#neighbourhood) || (real !== path && this.escapesByLink(path))) return false;
    const names = relative(this.#neighbourhood, real).split(sep);
    return !names.some((name) => holdsSecrets(name) && name !== '.deployer');
  }

  isTrusted(real: string): boolean {
    return this.#trusted.some((folder) => isInside(real, folder));
  }
}

export const linkProblem = (link: string, place: Place = { file: link }): Problem => ({
  code: 'link-outside',
  message: `${basename(link)} is reached through a link that leaves the checkout or leads to secrets, so it is not read.`,
  place,
  fix: `Put the file itself there. If the link is yours, name the folder that it leads to in ${TRUSTED_FOLDERS}.`,
});
