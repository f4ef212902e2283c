import type { Diagnostic } from '../core/diagnostics.js';
import type { DeploymentReport } from '../deploy/report.js';
import type { LoadOptions } from '../project/module.js';
import type { Selection } from '../project/task-graph.js';

export interface ReleaseQuestion {
  /** Later releases may add values. */
  topic: 'releaseVersion' | 'nextVersion' | 'tagExists' | 'proceed';
  message: string;
  /** What an empty answer stands for. */
  default: string;
}

export interface ReleaseRequest extends LoadOptions, Selection {
  releaseVersion?: string;
  /** The version that the version file is left with. */
  nextVersion?: string;
  skipTests?: boolean;
  /** Has sbt's commands run for every Scala version. */
  cross?: boolean;
  /** If the tag is on another commit: `o` to overwrite it, `k` to keep it, `a` to abort, or another name. */
  defaultTagExists?: string;
  /** Default: the one that is checked out, else the one that CI names. */
  branch?: string;
  /** Checks all that needs no build, and changes nothing. */
  dryRun?: boolean;
  /** Puts a question to the user. Without it, every question takes its default. */
  ask?: (question: ReleaseQuestion) => Promise<string>;
}

export interface ReleaseStepReport {
  name: string;
  /** `earlier`: an earlier run did it. */
  status: 'done' | 'earlier' | 'skipped' | 'planned';
  /** What it does, or why it is skipped. */
  detail: string;
}

export interface ReleaseResult {
  dryRun: boolean;
  kind: 'release' | 'preview';
  /** Whether this commit had been released before the run. */
  alreadyReleased: boolean;
  version: string;
  nextVersion?: string;
  tag: string;
  branch: string;
  steps: ReleaseStepReport[];
  deployments: DeploymentReport[];
  /** The GitHub release, or the comment on the pull request. */
  url?: string;
  /** The text of `.post-release-msg`. */
  message?: string;
  diagnostics: Diagnostic[];
}
