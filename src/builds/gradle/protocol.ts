import type { Coordinates } from '../../formats/maven/coordinates.js';

// What deployer and publish.init.gradle tell each other.

/** Which publications of a project are meant. */
export interface Selection {
  id: string;
  publications?: string[];
  component?: string;
  variant?: string;
  /** Whether a project without publications gets the usual one. */
  mayCreate: boolean;
  /** Whether that must be without a jar. */
  isPom: boolean;
  shaded: boolean;
  /** Whether `javadoc` runs where no publication has a javadoc jar. */
  makesDocs?: boolean;
  /** False where only the coordinates are needed, for the modules that depend on it. */
  isBuilt: boolean;
}

export interface ProjectRequest {
  folder: string;
  group?: string;
  version?: string;
  selections: Selection[];
}

export interface GradlePublication extends Coordinates {
  name: string;
  pom?: string;
  metadata?: string | null;
  artifacts?: { file: string; classifier: string | null; extension: string }[];
}

export interface Answer {
  /** That of the selection. */
  id: string;
  publications: GradlePublication[];
  publicationNames: string[];
  componentNames: string[];
  shadedJar: string | null;
  resolved: Record<string, string>;
}
