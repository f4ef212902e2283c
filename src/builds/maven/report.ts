import type { Coordinates, FileKind } from '../../formats/maven/coordinates.js';
import type { Publishing } from './held-back.js';

// These types describe the report that the extension writes.

export interface ReportedFile extends FileKind {
  /** Absent if the build has made none. */
  file?: string;
}

/** An execution of a plugin that was taken out, or that lies in a phase which is not run. */
export interface SkippedExecution {
  plugin: string;
  id: string;
  phase?: string;
  goals: string[];
}

/** A repository as a POM or a plugin's setting names it. */
export interface NamedRepository {
  id?: string;
  url?: string;
}

export interface ReportedProject extends Coordinates, Publishing {
  id: string;
  /** The `id` of the project that lists it as a module. */
  listedIn?: string;
  buildFile: string;
  /** False if `--projects` has left it out. */
  isBuilt: boolean;
  /** The POM that Maven 3 would deploy. Flatten and Shade put their own in the place of the build file. */
  pom: string;
  main: ReportedFile;
  attached: ReportedFile[];
  /** The keys of pom.yaml that have a value in the effective POM. */
  keysWithValue: string[];
  /** The parts of a release that its plugins see to. */
  releaseWork: ('sources' | 'javadoc' | 'publishing')[];
  /** The artifactIds of its plugins. */
  plugins: string[];
  managedPlugins: string[];
  /** The profiles that it or its parents have, and the active ones of settings.xml. */
  profiles: string[];
  distribution: { release?: NamedRepository; snapshot?: NamedRepository };
  /** Whether the configuration of the JReleaser plugin names Maven Central. */
  jreleaserGoesToCentral: boolean;
  notRun: SkippedExecution[];
  centralUrl?: string;
}

export interface Report {
  /** Set if nothing was run, because the arguments had this goal. */
  refusedGoal?: string;
  chosenProfiles?: { ids: string[]; reason: 'releasePlugin' | 'work' | 'name' | 'unreadable'; tookEffect: boolean };
  projects: ReportedProject[];
  /** The settings.xml files that Maven has looked for, the strongest first. */
  settingsFiles: string[];
}
