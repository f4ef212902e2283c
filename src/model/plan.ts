import type { Origins } from '../config/tree.js';
import type { ChecksumAlgorithm, Compatibility, EffectivePom, Signing, Spec } from '../config/types.js';
import type { ToolName } from '../content/request.js';
import type { ByteSource, ContentFile } from '../content/types.js';
import type { Place, Problem } from '../core/diagnostics.js';
import type { GradleModule } from '../formats/gradle-module/module.js';
import type { Coordinates } from '../formats/maven/coordinates.js';
import type { PluginPrefix } from '../formats/maven/metadata.js';

/** Which bytes go to which path of which target. Plain data: making it reads no secret and sends nothing. */
export interface Plan {
  deployments: Deployment[];
  /** Set if a build has yet to be asked, so that a part of this rests on a glance at its files. */
  isPending?: boolean;
  /** What the state folder holds for a rerun of this plan, if anything. */
  kept?: KeptForRerun;
}

/** One build of a project. */
export interface BuildId {
  tool: ToolName;
  /** The folder in which the tool is started. */
  root: string;
}

export interface KeptForRerun {
  tasks: string[];
  /** The builds whose files are kept. */
  builds: BuildId[];
  /** The snapshots whose dynamic versions are kept. */
  snapshots: string[];
}

/** What one task sends to one place. A task with both releases and snapshots can have two. */
export interface Deployment<S extends Spec = Spec> {
  task: string;
  spec: S;
  /** By paths inside the spec, such as `auth.user`. */
  origins: Origins;
  /** Unset variables in `auth`, which matter only to a command that connects. */
  unresolvedCredentials: Problem[];
  /** Only for a target that has the build do the upload. */
  build?: BuildSettings;
  destination: Destination;
  publications: Publication[];
}

export interface BuildSettings {
  /** The Gradle properties given with `-P`. */
  properties: Readonly<Record<string, string>>;
  /** The coordinates of every module, as the one that is uploaded may depend on the others. */
  projects: (Coordinates & { folder: string })[];
}

export interface Destination {
  url: string;
  /** Where it is read, if that differs. */
  downloadUrl?: string;
  /** The server of a bucket, if the spec names one. */
  endpoint?: string;
  /** A repository that build tools know by name. */
  wellKnown?: 'mavenLocal' | 'mavenCentral';
  /** Absent for Maven's layout; else `flat`, or the patterns of an Ivy repository. */
  layout?: 'flat' | { artifact: string; ivy: string; m2compatible: boolean };
  /** The setting that gives the URL. */
  place?: Place;
}

/** A module's POM as it is published. */
export interface DescribedPom {
  /** The module's folder, relative to the root. */
  module: string;
  variant?: string;
  pom: EffectivePom;
  origins: Origins;
  /** The module's own file, else its folder: the place for what is missing. */
  place: Place;
}

/** One version of one artifact. */
export interface Publication extends DescribedPom {
  coordinates: Coordinates;
  /** The text of its POM, for the rules. */
  pomXml: string;
  /** The POM, or the descriptor that stands for it, is the last. */
  files: PlannedFile[];
  checksums: ChecksumAlgorithm[];
  /** Absent where nothing is signed, whatever keys there are. */
  signing?: SigningRequest;
  mavenPlugin?: PluginPrefix;
  /** Its `compatibility` section, if it has one. The origins are by paths inside it. */
  compatibility?: { settings: Compatibility; origins: Origins };
  /** Set by `release.only: changed`. */
  onlyIfChanged?: boolean;
  /** What `content.notSecret` lists. */
  notSecret?: string[];
  /** Each dynamic version as it was written, by the `group:artifactId:version` that `pom` has in its place. */
  writtenVersions?: Record<string, string>;
  /** What its `.module` file says. */
  gradleModule?: GradleModule;
  /** Where it differs from what its build would publish. */
  changes?: Change[];
  /** The keys of pom.yaml that its POM has from its parents, where a build has said so. */
  inherited?: string[];
  /** Set while its build has yet to give the POM, so that `pom` holds only what the layers say. */
  isProvisional?: boolean;
  /** Set if its main file is a jar without classes. */
  hasNoClasses?: boolean;
}

/** One value that is published otherwise than the build has it. A value that is absent is none. */
export interface Change {
  /** The key under which pom.yaml has this value. */
  key: string;
  built?: string;
  published?: string;
  /** The setting that causes it. */
  place?: Place;
  /** Whether it deserves a warning in every run. */
  isSurprising?: boolean;
}

export interface PlannedFile extends ContentFile<ByteSource> {
  /** In the repository. A snapshot's timestamp is put in once the repository has been asked for its build number. */
  path: string;
}

export interface SigningRequest {
  settings: Exclude<Signing, boolean>;
  /** False where nothing asks for signing, so that it happens only if the usual settings hold a key. */
  isRequired: boolean;
  /** By paths such as `signing.key`. */
  origins: Origins;
  /** Unset variables, which matter only to a command that signs. */
  unresolved: Problem[];
}
