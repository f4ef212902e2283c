import type { Body } from '../../core/payload.js';
import type { Download } from '../transport.js';

/** The connection broke, or the server is busy: another try may succeed. */
export class Interrupted extends Error {}

/** The server understood, and said no. */
export class Rejected extends Error {}

/** For `makeFolder`: a "no" of the server is an answer, not a failure. */
export function notMade(thrown: unknown): false {
  if (thrown instanceof Rejected) return false;
  throw thrown;
}

/** A logged-in connection to a server's files. Paths are the server's own. */
export interface Session {
  readonly isOpen: boolean;
  /** How many operations it carries at once. */
  readonly lanes: number;
  /** Gives `undefined` only if the file is known to be absent. */
  download<T>(path: string, consume: (download: Download) => Promise<T>): Promise<T | undefined>;
  upload(path: string, body: Body): Promise<void>;
  /** Creates one folder in a parent that exists. False if it was not created, which may be because it is there. */
  makeFolder(path: string): Promise<boolean>;
  /** Some servers reject this where `to` exists. */
  rename(from: string, to: string): Promise<void>;
  /** Does nothing if there is no such file. */
  remove(path: string): Promise<void>;
  close(): void;
}

export interface Protocol {
  /** The most connections to open, and the most operations on all of them, unless the spec asks for fewer. */
  maxSessions: number;
  concurrency: number;
  /** Aborting ends the attempt, and the session that came of it. */
  open(signal: AbortSignal): Promise<Session>;
}
