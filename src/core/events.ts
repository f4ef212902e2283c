import type { Diagnostic } from './diagnostics.js';

type Phase = 'prepare' | 'check' | 'stage' | 'upload' | 'commit';

/** One publication on its way to one spec's repository. */
export interface Shipment {
  task: string;
  /** `group:artifactId:version` */
  coordinates: string;
}

/** What a run tells its listener. Later releases may add types, so ignore unknown ones. */
export type ProgressEvent =
  | { type: 'planned'; shipments: Shipment[] }
  | { type: 'phase'; phase: Phase }
  | ({ type: 'bytes'; sent: number; total: number } & Shipment)
  | ({ type: 'finished'; status: string } & Shipment)
  /** A warning or note, as soon as the checks are over. The result lists it again. */
  | { type: 'diagnostic'; diagnostic: Diagnostic }
  /** News for every user, such as a retry or a wait. `signingKey` is the fingerprint of a key that was loaded to sign. */
  | { type: 'info'; message: string; signingKey?: string }
  /** Detail that is shown only on request: each file and each HTTP request. */
  | { type: 'debug'; message: string };
