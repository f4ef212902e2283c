import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { settleAll } from './collections.js';
import type { Body, Chunks } from './payload.js';

/** From this size on, a second thread saves more time than it takes to start. */
const WORKER_BYTES = 32 * 1024 * 1024;

export type Digests = ReadonlyMap<string, string>;

interface HashOptions {
  algorithms: readonly string[];
  signal: AbortSignal;
  /** The body's file, if it has one. A second thread can then read it too. */
  path?: string;
  /** Receives the bytes while they are hashed, so that signing needs no second read. */
  consume?(chunks: Chunks): Promise<unknown>;
}

/**
 * The algorithms that the second thread takes. MD5 and SHA-512 each cost about as much as SHA-1 and SHA-256 together.
 */
function workerShare(algorithms: readonly string[]): string[] {
  const share = algorithms.includes('sha512') ? ['md5', 'sha1'] : ['md5'];
  return algorithms.filter((algorithm) => share.includes(algorithm));
}

async function exhaust(chunks: Chunks): Promise<void> {
  for await (const _ of chunks);
}

/** Computes all digests in one read. A large file is hashed on two cores. */
export async function hashBody(
  body: Pick<Body, 'open'> & Partial<Body>,
  { algorithms, signal, path, consume = exhaust }: HashOptions,
): Promise<Digests> {
  const delegated = path !== undefined && (body.size ?? 0) >= WORKER_BYTES ? workerShare(algorithms) : [];
  const hashes = algorithms
    .filter((name) => !delegated.includes(name))
    .map((name) => [name, createHash(name)] as const);
  async function* hashing(): AsyncGenerator<Uint8Array> {
    for await (const chunk of body.open()) {
      // Yields to the event loop, so that the answers to running requests need not wait until all files are hashed.
      await setImmediate();
      signal.throwIfAborted();
      for (const [, hash] of hashes) hash.update(chunk);
      yield chunk;
    }
  }
  const fromWorker =
    path !== undefined && delegated.length > 0
      ? import('./hash-in-worker.js').then(({ hashInWorker }) => hashInWorker(path, delegated, signal))
      : Promise.resolve([]);
  await settleAll<unknown>([consume(hashing()), fromWorker]);
  return new Map([...(await fromWorker), ...hashes.map(([name, hash]) => [name, hash.digest('hex')] as const)]);
}
