import type { BuildProject } from '../builds/layout.js';
import type { GradleProperties } from '../config/gradle-properties.js';
import type { Layer } from '../config/layers.js';
import type { Leaf } from '../config/tree.js';
import { isInside } from '../core/paths.js';
export interface Module {
  /** The folder, relative to the root and with slashes; `.` for the root. */
  path: string;
  folder: string;
  /** Its name in the build, else its folder's. */
  name: Leaf;
  /** Weakest first. */
  layers: Layer[];
  /** The layer of its own pom.yaml. */
  ownLayer: Layer;
  properties: GradleProperties;
  /** `key.path=value` */
  overrides: readonly string[];
  hasModules: boolean;
  /** What `version: git` stands for, if it has that. */
  gitVersion?: Leaf;
  /** Why it is not meant for publishing, if it is not. */
  leftOut?: string;
  /** Set if it is left out only for want of a sign in its scripts, which running Gradle may yet give. */
  isUndecided: boolean;
  /** Absent if it is part of no Gradle, Maven or sbt build. */
  build?: BuildProject;
}

export interface Project {
  root: Module;
  /** The root first, and each module before its own modules. */
  modules: Module[];
  /** The module of the working folder. */
  current: Module;
  /** The Gradle properties given with `-P`, which a build gets too. */
  givenProperties: Readonly<Record<string, string>>;
}

/** The modules that a command covers: all at the root, else the working folder's with its own modules. */
export function modulesInScope({ root, current, modules }: Project): Module[] {
  return current === root ? modules : modules.filter(({ folder }) => isInside(folder, current.folder));
}
