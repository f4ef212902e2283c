import { refusal } from '../core/diagnostics.js';
import { chooseFrom } from '../core/suggest.js';
import { type Git, gitSaid, linesOf } from './git.js';

/** What a remote holds at one moment. */
interface RemoteRefs {
  defaultBranch: string | undefined;
  /** The last commit of each branch, by the branch's name. */
  branches: Map<string, string>;
  /** The commit of each tag, by the tag's name. */
  tags: Map<string, string>;
}

export interface Remote extends RemoteRefs {
  name: string;
  /** The configured address, without credentials. */
  url: string;
}

/** Gives the masker the credentials in the remotes' addresses, because git quotes those addresses in its errors. */
export async function rememberRemoteSecrets(git: Git): Promise<void> {
  const { masker } = git.context;
  const settings = await git.query(['config', '--get-regexp', String.raw`^(remote\..*url|url\..*insteadof)$`]);
  for (const line of linesOf(settings ?? '')) {
    masker.addUrlPassword(line);
    // A token can stand in the place of the user's name.
    const token = /https?:\/\/([^/\s:@]{20,})[:@]/.exec(line)?.[1];
    if (token) masker.add(token);
  }
}

export async function readRemoteRefs(git: Git, remote: string): Promise<RemoteRefs> {
  const result = await git.attempt(['ls-remote', '--symref', '--', remote, 'HEAD', 'refs/heads/*', 'refs/tags/*']);
  if (result.exitCode !== 0) {
    throw refusal({
      code: 'git-remote-unreachable',
      message: `The remote "${remote}" cannot be read:\n${gitSaid(result)}`,
      fix: `Check its address and your access with "git ls-remote ${remote}".`,
    });
  }
  const refs: RemoteRefs = { defaultBranch: undefined, branches: new Map(), tags: new Map() };
  for (const line of linesOf(result.stdout.toString())) {
    refs.defaultBranch ??= /^ref: refs\/heads\/(.+)\tHEAD$/.exec(line)?.[1];
    // The commit of an annotated tag follows the tag itself, with `^{}` after the name.
    const [, id, kind, name] = /^(\w+)\trefs\/(heads|tags)\/([^^]+)/.exec(line) ?? [];
    if (id && name) (kind === 'heads' ? refs.branches : refs.tags).set(name, id);
  }
  return refs;
}

async function chooseRemote(git: Git, branch: string, stated: string | undefined): Promise<string> {
  const names = linesOf(await git.run(['remote']));
  const upstream = await git.query(['config', `branch.${branch}.remote`]);
  const candidates = stated ? [stated] : [upstream, 'origin', names.length === 1 ? names[0] : undefined];
  const name = candidates.find((candidate) => candidate !== undefined && names.includes(candidate));
  if (name) return name;
  throw refusal({
    code: 'git-no-remote',
    message: stated ? `There is no remote "${stated}".` : 'It is not clear which remote the release goes to.',
    fix:
      names.length > 0
        ? `Name one in "release.remote". ${chooseFrom(stated ?? '', names, 'remotes')}`
        : 'Add one with "git remote add origin URL", or take pushChanges out of "release.steps".',
  });
}

export async function readRemote(git: Git, branch: string, stated: string | undefined): Promise<Remote> {
  const name = await chooseRemote(git, branch, stated);
  const url = (await git.query(['config', `remote.${name}.url`])) ?? '';
  return { name, url: url.replace(/^(https?:\/\/)[^/]*@/, '$1'), ...(await readRemoteRefs(git, name)) };
}

/**
 * The default branch as the remote reports it, else as the clone remembers it, else one with a usual name. Undefined in
 * a new repository.
 */
export async function findDefaultBranch(git: Git, remote: Remote | undefined): Promise<string | undefined> {
  if (remote?.defaultBranch) return remote.defaultBranch;
  const folder = `refs/remotes/${remote?.name ?? 'origin'}/`;
  const remembered = await git.query(['symbolic-ref', '--quiet', `${folder}HEAD`]);
  if (remembered) return remembered.slice(folder.length);
  const local = linesOf(await git.run(['for-each-ref', '--format=%(refname:strip=2)', 'refs/heads']));
  const known = new Set([...(remote?.branches.keys() ?? []), ...local]);
  return ['main', 'master', 'trunk'].find((name) => known.has(name)) ?? (known.size === 1 ? [...known][0] : undefined);
}
