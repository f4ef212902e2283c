import type { Coordinates, FileKind } from '../../formats/maven/coordinates.js';
import type { GroupAndVersion } from '../question.js';

// These types describe the report that command/Ask.scala writes.

export interface ReportedFile extends FileKind {
  /** The start of its published name, without a Scala suffix but with that of a plugin. */
  name: string;
  file: string;
  /** A copy that was made before the next Scala version could overwrite the file. */
  copy: string;
}

/** One project for one Scala version. Its `artifactId` lacks the `pluginSuffix`. */
export interface ReportedPublication extends Coordinates {
  project: string;
  scalaVersion: string;
  /** Whether the project's `crossScalaVersions` has this version. */
  isListed: boolean;
  moduleName: string;
  pluginSuffix?: string;
  isMavenStyle: boolean;
  heldBack?: string;
  /** Whether it was built although it is held back. */
  isWanted: boolean;
  /** The files, including the POM. There are none if it was not built. */
  files: ReportedFile[];
}

export interface ReportedProject {
  id: string;
  /** The folder, relative to the root. The platforms of a cross project share one. */
  folder: string;
  own: GroupAndVersion;
  /** The values that it was built with in place of its own. */
  changed: GroupAndVersion;
  /** The publishing tasks to which the build has added work of its own. */
  extendedTasks: string[];
  publications: ReportedPublication[];
}

export interface Report {
  projects: ReportedProject[];
  /** The tasks for signing and publishing that the build tried to run while it packaged. */
  stopped: string[];
  centralUrl: string;
}
