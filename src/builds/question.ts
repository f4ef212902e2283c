import type { Coordinates } from '../formats/maven/coordinates.js';

// A question is what deployer tells a build when it asks what the build would publish.

export type GroupAndVersion = Partial<Pick<Coordinates, 'group' | 'version'>>;

/** Which publications of a Gradle project are meant. */
export interface Selection {
  /** Equal selections have the same id, in any project. */
  id: string;
  publications?: string[];
  component?: string;
  variant?: string;
  /**
   * Whether to create a publication for a project that has none. `ifAlone`: only if it has sources and no other project
   * has one.
   */
  creates: 'always' | 'ifAlone' | 'never';
  /** Whether a created publication must be without a jar. */
  isPom: boolean;
  shaded: boolean;
  /** Whether `javadoc` runs where no publication has a javadoc jar. */
  makesDocs?: boolean;
  /** False where only the coordinates are needed, for the modules that depend on it. */
  isBuilt?: boolean;
}

/** What the layers ask of one project. */
export interface ProjectRequest {
  /** The values that a person wrote for deployer. The build runs with them, as far as the tool allows. */
  stated: GroupAndVersion;
  /** The values of the home layer, for a build that has none of its own. */
  fallback: GroupAndVersion;
  /** Whether a person asked for it by name, so that it is published even if the build holds it back. */
  isWanted: boolean;
  /** Empty unless the tool has `choosesPublications`. */
  selections: Selection[];
}

export interface Question {
  /** The folder in which the tool is started. */
  root: string;
  /**
   * `model` compiles nothing, and gives coordinates and POMs. The paths of other files may then be missing or lead
   * nowhere.
   */
  depth: 'model' | 'files';
  /** The projects that a glance or a pom.yaml has shown, by folder. */
  projects: Record<string, ProjectRequest>;
  /** The request for every project that only the build knows of. */
  others: ProjectRequest;
  /** The Gradle properties given with `-P`. */
  properties: Readonly<Record<string, string>>;
  /** The value of `build.profiles`. Without it, the release profiles are looked for. */
  profiles?: string[];
  /** The value of `build.arguments`. */
  arguments: string[];
  /** Set in a release, which runs the tests in a step of its own. */
  skipsTests?: boolean;
}
