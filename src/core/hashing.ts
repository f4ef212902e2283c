import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { settleAll } from './collections.js';
import type { Body, Chunks } from './payload.js';

/** From this size a second thread is worth its start. */
const WORKER_BYTES = 32 * 1024 * 1024;

export type Digests = ReadonlyMap<string, string>;

export interface HashOptions {
  algorithms: readonly string[];
  signal: AbortSignal;
  /** The file that the body is, which another thread can then read too. */
  path?: string;
  /** Gets the same read of the bytes, as a signature does. */
  consume?(chunks: Chunks): Promise<unknown>;
}

/** MD5 and SHA-512 each take about as long as SHA-1 and SHA-256 together, so this halves the work. */
function workerShare(algorithms: readonly string[]): string[] {
  const share = algorithms.includes('sha512') ? ['md5', 'sha1'] : ['md5'];
  return algorithms.filter((algorithm) => share.includes(algorithm));
}

async function exhaust(chunks: Chunks): Promise<void> {
  for await (const _ of chunks);
}

/** All digests in one read; for a large file, on two cores. */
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
      // Requests are under way meanwhile, and their answers must not wait for all files.
      await setImmediate();
      signal.throwIfAborted();
      for (const [, hash] of hashes) hash.update(chunk);
      yield chunk;
    }
  }
  const elsewhere =
    path !== undefined && delegated.length > 0
      ? import('./hash-in-worker.js').then(({ hashInWorker }) => hashInWorker(path, delegated, signal))
      : Promise.resolve([]);
  await settleAll<unknown>([consume(hashing()), elsewhere]);
  return new Map([...(await elsewhere), ...hashes.map(([name, hash]) => [name, hash.digest('hex')] as const)]);
}
