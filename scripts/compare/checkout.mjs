import { cpSync, existsSync, mkdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { succeed } from './run.mjs';

export const git = async (cwd, ...args) => (await succeed('git', args, { cwd })).stdout.trim();

export async function commitAll(cwd, message) {
  await git(cwd, 'add', '--all');
  await git(cwd, 'commit', '--allow-empty', '--message', message);
}

/**
 * Copies the project into a new folder, with its history, its uncommitted changes and its built files. The copy's only
 * remote is a bare repository beside it. Both keep its name, as Gradle and sbt name a project after its folder.
 */
export async function checkOut(project, folder) {
  const name = basename(project);
  const [cwd, remote, clone] = [`copy/${name}`, `remote/${name}.git`, 'git'].map((path) => join(folder, path));
  mkdirSync(cwd, { recursive: true });
  // In a worktree, .git is a file that points at the real repository.
  const filter = (path) => basename(path) !== '.git';
  cpSync(project, cwd, { recursive: true, preserveTimestamps: true, verbatimSymlinks: true, filter });
  const hasHistory = existsSync(join(project, '.git'));
  if (!hasHistory) {
    await git(cwd, 'init', '--initial-branch=main');
    await commitAll(cwd, 'Start');
  }
  await git(folder, 'clone', '--bare', hasHistory ? project : cwd, remote);
  if (hasHistory) {
    await git(folder, 'clone', '--no-checkout', remote, clone);
    renameSync(join(clone, '.git'), join(cwd, '.git'));
    await git(cwd, 'reset');
  } else {
    await git(cwd, 'remote', 'add', 'origin', remote);
    await git(cwd, 'push', '--set-upstream', 'origin', 'main');
  }
  return { cwd, remote };
}

/** Gives a function that lists the tags that the repository has gained since now. */
export async function watchTags(repository) {
  const tags = async () => (await git(repository, 'tag', '--list')).split('\n').filter(Boolean);
  const before = await tags();
  return async () => (await tags()).filter((tag) => !before.includes(tag));
}
