import type { DeployerError } from '../core/diagnostics.js';
import type { Chunks, Payload } from '../core/payload.js';

export interface Download {
  /** Absent where the other side does not say. */
  size?: number;
  chunks: Chunks;
}

/** The other side declined in a way that can mean that it has the file already. */
export interface Declined {
  error: DeployerError;
}

/** Reads and writes bytes under one URL. It knows nothing of Maven, so layout and metadata logic exist once. */
export interface Transport {
  /** The URL of a path, for messages. */
  urlOf(path: string): string;
  /** `consume` may be called again after a broken transfer. Gives `undefined` only if the file is known to be absent. */
  read<T>(path: string, consume: (download: Download) => Promise<T>): Promise<T | undefined>;
  write(path: string, payload: Payload, onProgress?: (sent: number) => void): Promise<Declined | undefined>;
  /** Whether every answer about this path so far has come from a cache, and may be old. */
  isOnlyCached?(path: string): boolean;
  /** Only where the other side tells its rules: refuses files that it would not take. Changes nothing. */
  checkWrites?(paths: readonly string[]): Promise<void>;
  /** Only where files may be deleted at all. Does nothing if there is none. */
  remove?(path: string): Promise<void>;
  /** Only where there are locks: runs `work` while no other process of ours writes here. */
  exclusively?<T>(work: () => Promise<T>): Promise<T>;
}

export type Reader = Pick<Transport, 'read' | 'urlOf'>;
