import { createHash } from 'node:crypto';
import { mkdtemp, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pLimit from 'p-limit';
import type { ByteSource } from '../content/types.js';
import { cached, settleAll } from '../core/collections.js';
import type { Context } from '../core/context.js';
import { type Body, bytesPayload, type Chunks, fileBody, type Payload } from '../core/payload.js';
import type { Publication } from '../plan/types.js';
import type { Signer } from '../signing/signer.js';
import type { PreparedPublication } from '../targets/target.js';

/** Enough to keep the disk busy while one file is hashed. */
const FILES_AT_ONCE = 4;

/** From this size a second thread is worth its start. */
const WORKER_BYTES = 32 * 1024 * 1024;
/** The slowest digest by far: alone, it takes as long as SHA-1 and a signature together. */
const WORKER_ALGORITHM = 'md5';

interface Hashed {
  payload: Payload;
  signatures: Map<Signer, Promise<string>>;
}

/** Makes, hashes and signs files. Each is read once for all its digests and its signature, whatever number of specs send it. */
export class Preparer {
  readonly #files = new Map<string, Promise<Hashed>>();
  readonly #limit = pLimit(FILES_AT_ONCE);
  #scratchFolder: Promise<string> | undefined;
  #jarCount = 0;
  readonly #cancelled = new AbortController();
  readonly #signal: AbortSignal;

  constructor(
    private readonly algorithms: readonly string[],
    context: Context,
  ) {
    this.#signal = AbortSignal.any([context.signal, this.#cancelled.signal]);
  }

  cancel(reason: unknown): void {
    this.#cancelled.abort(reason);
  }

  async prepare(publication: Publication, signer: Signer | undefined): Promise<PreparedPublication> {
    const files = publication.files.map(async (file) => {
      const { source } = file;
      const { payload, signatures } = await cached(this.#files, JSON.stringify(source), () =>
        this.#limit(() => this.#hash(source, signer)),
      );
      const signature =
        signer && (await cached(signatures, signer, () => this.#limit(() => signer.sign(payload.open()))));
      return { ...file, payload, signature: signature === undefined ? undefined : bytesPayload(signature) };
    });
    return { ...publication, files: await settleAll(files), signer };
  }

  async close(): Promise<void> {
    if (this.#scratchFolder) await rm(await this.#scratchFolder, { recursive: true, force: true });
  }

  async #hash(source: ByteSource, signer: Signer | undefined): Promise<Hashed> {
    const signal = this.#signal;
    signal.throwIfAborted();
    const body = await this.#bodyOf(source);
    const isShared = source.kind === 'file' && body.size >= WORKER_BYTES && this.algorithms.includes(WORKER_ALGORITHM);
    const own = this.algorithms.filter((algorithm) => !isShared || algorithm !== WORKER_ALGORITHM);
    const hashes = new Map(own.map((algorithm) => [algorithm, createHash(algorithm)]));
    async function* hashing(): AsyncGenerator<Uint8Array> {
      for await (const chunk of body.open()) {
        signal.throwIfAborted();
        for (const hash of hashes.values()) hash.update(chunk);
        yield chunk;
      }
    }
    const signing = signer ? signer.sign(hashing()) : exhaust(hashing());
    const elsewhere = isShared
      ? import('./hash-in-worker.js').then(({ hashInWorker }) => hashInWorker(source.path, [WORKER_ALGORITHM], signal))
      : Promise.resolve([]);
    await settleAll<unknown>([signing, elsewhere]);
    const [signature, digests] = [await signing, new Map(await elsewhere)];
    for (const [algorithm, hash] of hashes) digests.set(algorithm, hash.digest('hex'));
    const digest = (algorithm: string): string => {
      const value = digests.get(algorithm);
      if (value === undefined) throw new Error(`No ${algorithm} digest was prepared`);
      return value;
    };
    return {
      payload: { size: body.size, open: body.open, digest },
      signatures: new Map(signer && signature ? [[signer, Promise.resolve(signature)]] : []),
    };
  }

  async #bodyOf(source: ByteSource): Promise<Body> {
    if (source.kind === 'text') return bytesPayload(source.text);
    const path = source.kind === 'file' ? source.path : await this.#writeJar(source.entries);
    return fileBody(path, await stat(path));
  }

  async #writeJar(entries: { name: string; path: string }[]): Promise<string> {
    const { writeJar } = await import('../formats/jar-writer.js');
    this.#scratchFolder ??= mkdtemp(join(tmpdir(), 'deployer-'));
    const jar = join(await this.#scratchFolder, `${this.#jarCount++}.jar`);
    await writeFile(jar, writeJar(entries.map(({ name, path }) => ({ name, read: () => readFile(path) }))), {
      signal: this.#signal,
    });
    return jar;
  }
}

async function exhaust(chunks: Chunks): Promise<undefined> {
  for await (const _ of chunks);
  return undefined;
}
