import type { SecretStore } from '../config/secrets.js';
import type { Spec } from '../config/types.js';
import type { Context } from '../core/context.js';
import type { Diagnostic, Problem } from '../core/diagnostics.js';
import type { Payload } from '../core/payload.js';
import type { Deployment, PlannedFile, Publication } from '../model/plan.js';
import type { RepositoryType } from '../project/repository-type.js';
import type { Signer } from '../signing/signer.js';
import type { HttpClient } from '../transport/http/client.js';
import type { ShortLivedSecret } from '../transport/short-lived-secret.js';
import type { Reader } from '../transport/transport.js';

/** One type of repository. Its module is loaded by every command, so it imports what `connect` needs lazily. */
export interface Target<S extends Spec = Spec> extends RepositoryType<S> {
  /** The rules that are too heavy to load for every command, or that read the files. No secrets, no network. */
  checkOffline?(deployment: Deployment<S>): Promise<Diagnostic[]>;
  /** For `check` alone: warnings of what will stand in the way later, as when a snapshot is released. */
  foresee?(deployment: Deployment<S>): Promise<Diagnostic[]>;
  /** For `check` and `--dry-run`: what the deployment takes of the repository's quota, if it has one. */
  quotaUse?(deployment: Deployment<S>): Promise<QuotaUse | undefined>;
  /** The digests that it needs of each file, beside the spec's checksums. */
  digests?: readonly string[];
  /** Reads the spec's secrets, and reports those that are missing. Sends nothing. */
  connect(deployment: Deployment<S>, services: Services): Promise<Connection>;
}

/** One release against the limits of a month. */
export interface QuotaUse {
  files: number;
  bytes: number;
  limits: { files: number; megabytes: number; releases: number };
  /** The same in words. */
  summary: string;
  /** What would make the release smaller, the largest saving first. */
  savings: string[];
}

/** What the targets of one run share. */
export interface Services {
  context: Context;
  secrets: SecretStore;
  /** The secrets of `auth.command`, by command, so that specs with the same one run it once. */
  commandSecrets: Map<string, ShortLivedSecret>;
  http: HttpClient;
  rootFolder: string;
  /** True for `verify`, which needs no credentials where a consumer needs none. */
  readsOnly: boolean;
  /** Runs `work` when no other work of this run with the same key does. */
  inTurn<T>(key: string, work: () => Promise<T>): Promise<T>;
  /** Closes a connection when the run ends, however it ends. */
  atEnd(close: () => void): void;
}

export interface PreparedFile extends PlannedFile {
  payload: Payload;
  signature?: Payload;
}

/** A publication with its files hashed and signed. */
export interface PreparedPublication extends Publication {
  files: PreparedFile[];
  signer?: Signer;
}

export interface Connection {
  /** Reads the earlier releases, where they lie in Maven's layout. */
  readonly reader?: Reader;
  /** Checks what needs no files, such as credentials and keys, while the files are hashed. */
  probe?(signers: ReadonlyMap<Publication, Signer>): Promise<void>;
  /** Looks at what the repository holds, and reports what stands in the way. Changes nothing. */
  inspect(publications: PreparedPublication[]): Promise<Transfer>;
  /** Downloads what was published, as a consumer would, and gives everything that is wrong with it. */
  verify(publications: PreparedPublication[]): Promise<Problem[]>;
}

/** One file that belongs in the repository. */
export interface Write {
  path: string;
  payload: Payload;
  /** False if the repository has it already. */
  isNeeded: boolean;
}

/** What is left to do. Every transfer of a run finishes one phase before any starts the next. */
export interface Transfer {
  /** The files of a publication; once the phases have run, as they were really written. */
  filesOf(publication: PreparedPublication): Write[];
  /** What can still be taken back: uploading a deployment or staging repository, and having it validated. */
  stage?(): Promise<void>;
  /** Direct uploads, which are public at once. */
  upload?(): Promise<void>;
  /** What cannot be taken back. */
  commit?(): Promise<void>;
  /** Where the deployment or staging repository stands, once there is one. */
  staging?(): Staging | undefined;
}

export interface Staging {
  /** The server's id. */
  id: string;
  /** `validated` is not public yet; `publishing` is accepted for good, and needs nothing more. */
  state: 'uploading' | 'validating' | 'failed' | 'validated' | 'publishing' | 'published';
  /** The publications that it holds. */
  publications: readonly PreparedPublication[];
}
