import inc from 'semver/functions/inc.js';
import { refusal } from '../core/diagnostics.js';
import { count } from '../core/units.js';
import type { Checkout } from './checkout.js';
import { type Git, linesOf, shortId } from './git.js';
import { RELEASE_TYPES, type ReleaseType, releaseTypeOf } from './release-type.js';
import { readRemoteRefs, rememberRemoteSecrets } from './remote.js';
import { rankedTags, releaseTags, type TagPattern, type VersionTag, versionIn } from './tags.js';

export interface Commit {
  id: string;
  parents: string[];
  message: string;
}

export interface HistoryQuery {
  pattern: TagPattern;
  /** Whether tags without a prefix serve where none has it. Default: they do. */
  fallsBack?: boolean;
  /** A tag to look past. */
  except?: string;
}

/** The highest release that HEAD descends from, and what came after it. Without a release, no commits are read. */
export interface History {
  prior: VersionTag | undefined;
  commits: Commit[];
}

/** Commits by tag. */
type Tags = Map<string, string>;

const RECENT_COMMITS = 1000;

export const subjectOf = ({ message }: Commit): string => message.split('\n', 1)[0] ?? '';

async function readTags(git: Git): Promise<Tags> {
  const refs = (await git.query(['show-ref', '--tags', '--dereference'])) ?? '';
  // The commit of an annotated tag follows the tag itself, with `^{}` after the name.
  return new Map(Array.from(refs.matchAll(/^(\w+) refs\/tags\/([^^\n]+)/gm), ([, id = '', name = '']) => [name, id]));
}

/** Newest first. */
export async function commitsSince(git: Git, tag: string | undefined, head: string): Promise<Commit[]> {
  const range = tag === undefined ? [head] : [head, `^refs/tags/${tag}`];
  const log = await git.run(['rev-list', '--encoding=UTF-8', '--format=%P%n%B%x00', ...range, '--']);
  return Array.from(log.matchAll(/commit (\w+)\n(.*)\n([^\0]*)\0/g), ([, id = '', parents = '', message = '']) => ({
    id,
    parents: parents.split(' ').filter(Boolean),
    message,
  }));
}

/** A clone made with `--no-tags` looks like a project that was never released. */
async function requireFetchedTags(git: Git, local: Tags, query: HistoryQuery): Promise<void> {
  const setting = await git.query(['config', '--get-regexp', String.raw`^remote\..*\.tagopt$`, '^--no-tags$']);
  const remote = /^remote\.(.+)\.tagopt/.exec(setting ?? '')?.[1];
  if (remote === undefined) return;
  await rememberRemoteSecrets(git);
  const { tags } = await readRemoteRefs(git, remote);
  const known = new Set([...local.keys(), query.except]);
  const releases = rankedTags([...tags.keys()], query.pattern, query.fallsBack ?? true);
  const missing = releases.find(({ name }) => !known.has(name));
  if (!missing) return;
  throw refusal({
    code: 'git-tags-missing',
    message: `This clone was made without tags, and lacks ${missing.name}.`,
    fix: `Run "git fetch --tags ${remote}", or state the version.`,
  });
}

/** Asking git which of all tags are reachable would walk the whole history, and the answer is usually near. */
async function findPrior(git: Git, head: string, tags: Tags, query: HistoryQuery): Promise<VersionTag | undefined> {
  const names = [...tags.keys()].filter((name) => name !== query.except);
  const ranked = rankedTags(names, query.pattern, query.fallsBack ?? true);
  if (ranked.length === 0) return undefined;
  const commitOf = ({ name }: VersionTag): string => tags.get(name) ?? '';
  const recent = new Set(linesOf(await git.run(['rev-list', `--max-count=${RECENT_COMMITS}`, head, '--'])));
  const nearby = ranked.find((tag) => recent.has(commitOf(tag)));
  const higher = nearby ? ranked.slice(0, ranked.indexOf(nearby)) : ranked;
  if (higher.length === 0) return nearby;
  const input = `${[...higher.map(commitOf), `^${head}`].join('\n')}\n`;
  const elsewhere = new Set(linesOf(await git.run(['rev-list', '--stdin'], { input })));
  return higher.find((tag) => !elsewhere.has(commitOf(tag))) ?? nearby;
}

/** Takes the same few git calls however long the history is. Refuses a clone that hides the answer. */
export async function readHistory(git: Git, { head, isShallow }: Checkout, query: HistoryQuery): Promise<History> {
  const tags = await readTags(git);
  const [prior] = await Promise.all([findPrior(git, head, tags, query), requireFetchedTags(git, tags, query)]);
  const commits = prior ? await commitsSince(git, prior.name, head) : [];
  // Where a shallow clone is cut off, commits seem to have no parents.
  if (isShallow && (!prior || commits.some(({ parents }) => parents.length === 0))) {
    throw refusal({
      code: 'git-shallow',
      message: 'This clone is shallow, and does not reach back to the last release.',
      fix: 'Run "git fetch --unshallow --tags" (with actions/checkout, set "fetch-depth: 0"), or state the version.',
    });
  }
  return { prior, commits };
}

/** The version after the prior one, and why it is that. */
export function nextRelease({ prior, commits }: History, firstType: ReleaseType): { version: string; reason: string } {
  const bumped = (type: ReleaseType): string => String(inc(prior?.semantic.version ?? '0.0.0', type));
  if (!prior) return { version: bumped(firstType), reason: `No release is tagged yet: a first ${firstType} release.` };
  const types = commits.map(({ message }) => releaseTypeOf(message));
  const type = RELEASE_TYPES.find((candidate) => types.includes(candidate)) ?? 'patch';
  const cause = type === 'patch' ? undefined : commits[types.lastIndexOf(type)];
  const because = cause ? `, because of ${shortId(cause.id)} ${JSON.stringify(subjectOf(cause))}` : '';
  return {
    version: bumped(type),
    reason: `${count(commits.length, 'commit')} since ${prior.name}: a ${type} release${because}.`,
  };
}

/** The versions that tags give a commit: finished releases first, highest first. */
export async function versionsAt(git: Git, commit: string, pattern: TagPattern): Promise<string[]> {
  const filter = [`--points-at=${commit}`, '--sort=-version:refname', 'refs/tags'];
  const names = linesOf(await git.run(['for-each-ref', '--format=%(refname:strip=2)', ...filter]));
  const others = names.flatMap((name) => versionIn(name, pattern) ?? []);
  return [...new Set([...releaseTags(names, pattern).map(({ version }) => version), ...others])];
}
