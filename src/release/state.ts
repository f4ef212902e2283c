import { hostname } from 'node:os';
import type { Context } from '../core/context.js';
import { errorCode, refusal } from '../core/diagnostics.js';
import { Masker } from '../core/masker.js';
import { StateFile } from '../core/state.js';
import type { DeploymentReport } from '../deploy/report.js';

/** Format 1 lacks the optional fields of the strategies and units, and is read as a release under `push`. */
const FORMAT_VERSION = 2;

export type Strategy = 'push' | 'tag' | 'pull-request';

/** What is decided before the first action, and holds for every run that it takes to finish. */
export interface Facts {
  kind: 'release' | 'preview';
  branch: string;
  version: string;
  /** None where the version file is left as it is. */
  nextVersion?: string;
  tag: string;
  /** The tag is there already, and stays as it is. */
  keepsTag: boolean;
  /** The object of a tag that is overwritten. */
  replacedTag?: string;
  startCommit: string;
  /** None if HEAD was detached. */
  startBranch?: string;
  /** From the top level. */
  versionFiles: string[];
  /** It was published and tagged before this run. */
  alreadyReleased: boolean;
  /** Set if not even the forge's release is this run's to finish. */
  isSettled?: boolean;
  /** Set if the run only finishes this release, and then proposes the next. */
  hasLaterCommits?: boolean;
  /** Default: `push`. */
  strategy?: Strategy;
  /** The path of the unit's lead module, in a project that has several units. */
  unit?: string;
  /** The released version by which each module of another unit is named, by its path. */
  otherVersions?: Record<string, string>;
  /** The changelog that gets an entry, from the top level. */
  changelog?: string;
  /** Set in the CI run of the release's tag. */
  isTagJob?: boolean;
  /** Set if the run only opens or updates the release pull request. */
  isProposed?: boolean;
  /** The commit to release, which the release pull request has brought. */
  mergedCommit?: string;
}

export interface Progress {
  /** The names of the finished steps. */
  done: string[];
  /** HEAD after the last step. */
  head: string;
  /** Tracked files that steps have changed and not committed. */
  uncommitted: string[];
  /** The commits that the release made itself. */
  commits: string[];
  /** What each build file named as its tag before the release, by its path. */
  formerTags?: Record<string, string>;
  /** Set while a step writes the version or the changelog. */
  isWriting?: boolean;
  /** Set while a step commits. */
  isCommitting?: boolean;
  /** Set once the tag has been pushed without the branch. */
  isTagPushed?: boolean;
  /** Set just before the tag is made. */
  hasTagged?: boolean;
  /** From here on the release is finished, never taken back. */
  isPublic: boolean;
  /** The tag's lines for the files: SHA-256 and path. */
  checksums?: string[];
  deployments: DeploymentReport[];
  url?: string;
}

export interface State {
  facts: Facts;
  progress: Progress;
  /** The process at work on it. */
  owner?: { pid: number; host: string };
}

/** It holds names and ids, never a secret; masking would garble a branch or step that is called like one. */
export const stateFile = (rootFolder: string, context: Context): StateFile<State> =>
  new StateFile(rootFolder, 'release', FORMAT_VERSION, { ...context, masker: new Masker() });

function isAlive({ owner }: State): boolean {
  if (owner?.host !== hostname() || owner.pid === process.pid) return false;
  try {
    return process.kill(owner.pid, 0);
  } catch (thrown) {
    return errorCode(thrown) === 'EPERM';
  }
}

/** The unfinished release, if there is one. Refuses while another process is at work on it. */
export function readState(file: StateFile<State>): State | undefined {
  const state = file.read();
  const place = { file: file.path };
  if (state && !(state.facts?.tag && Array.isArray(state.progress?.done))) {
    const fix = 'Delete it, and run the command again.';
    throw refusal({ code: 'state-unreadable', message: 'This state file is damaged.', place, fix });
  }
  if (!state || !isAlive(state)) return state;
  const message = `Process ${state.owner?.pid} is releasing ${state.facts.version} in this checkout.`;
  throw refusal({ code: 'release-running', message, place, fix: 'Wait for it to end, or end it.' });
}

/** Writes down how far a release has come. */
export class Journal {
  constructor(
    private readonly file: StateFile<State>,
    private readonly facts: Facts,
    readonly progress: Progress,
  ) {}

  record(change: Partial<Progress> = {}): void {
    Object.assign(this.progress, change);
    this.file.write({ facts: this.facts, progress: this.progress, owner: { pid: process.pid, host: hostname() } });
  }

  /** Leaves it for the next run. */
  suspend(): void {
    this.file.write({ facts: this.facts, progress: this.progress });
  }

  close(): void {
    this.file.remove();
  }
}
