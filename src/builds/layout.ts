import type { Leaf, TreeMap } from '../config/tree.js';
import type { ToolName } from '../content/request.js';
import type { Place } from '../core/diagnostics.js';

// What a glance at a build's files shows. No program is started for it, so it is provisional.

/** What a build's own files say of one of its projects. */
export interface BuildProject {
  tool: ToolName;
  /** The file that shows it to be one: its own, or that of the root which configures it. */
  file: string;
  /** The folder in which the tool is started. */
  root: string;
  /** The flags that LINE's `includeWithFlags` gives it. */
  flags?: string[];
  /** The binary versions that sbt builds it for. */
  scalaVersions?: string[];
  /** Why the build does not deploy it, if its files say so outright. */
  skipped?: string;
  /** Set if its files hold it back under a condition that only the build can work out. */
  mayBeSkipped?: boolean;
}

/** A module as the build's own files list it. */
export interface BuildModule {
  folder: string;
  name?: Leaf;
  project?: BuildProject;
  /** Why it does not seem to be published, if it does not. */
  whyLeftOut(): string | undefined;
}

export interface BuildLayout {
  rootName?: Leaf;
  /** The folder's own project. */
  project?: BuildProject;
  /** Values of the POM that the build states. */
  facts?: TreeMap;
  modules: BuildModule[];
  /** Modules that only running the build would tell. */
  unreadable: { message: string; place: Place }[];
  /** Whether a folder could be one of those. */
  mayInclude?(folder: string): boolean;
}

export const NO_BUILD: BuildLayout = { modules: [], unreadable: [] };
