import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { cached } from '../core/collections.js';
import type { Context } from '../core/context.js';
import { type Chunks, fileBody } from '../core/payload.js';
import { DIGESTS, type FileFacts } from '../formats/gradle-module.js';
import type { JarFacts } from './jar-facts.js';
import type { ByteSource } from './types.js';

/** Up to this size one plain read is much faster than a stream. */
const SMALL_FILE_BYTES = 1024 * 1024;

async function chunksOf(source: ByteSource): Promise<Chunks> {
  if (source.kind === 'text') return [Buffer.from(source.text)];
  if (source.kind === 'jar') {
    const { writeJar } = await import('../formats/jar-writer.js');
    return writeJar(source.entries.map(({ name, path }) => ({ name, read: () => readFile(path) })));
  }
  const stats = statSync(source.path);
  return stats.size <= SMALL_FILE_BYTES ? [readFileSync(source.path)] : fileBody(source.path, stats).open();
}

/** Looks into files while a run plans, and into each only once. */
export class Inspector {
  readonly #facts = new Map<string, Promise<FileFacts>>();
  readonly #jars = new Map<string, Promise<JarFacts>>();

  constructor(private readonly context: Context) {}

  /** The size and digests that module metadata states. */
  factsOf(source: ByteSource): Promise<FileFacts> {
    return cached(this.#facts, JSON.stringify(source), async () => {
      const hashes = DIGESTS.map((algorithm) => [algorithm, createHash(algorithm)] as const);
      let size = 0;
      for await (const chunk of await chunksOf(source)) {
        this.context.signal.throwIfAborted();
        for (const [, hash] of hashes) hash.update(chunk);
        size += chunk.length;
      }
      return {
        size,
        ...Object.fromEntries(hashes.map(([algorithm, hash]) => [algorithm, hash.digest('hex')])),
      } as FileFacts;
    });
  }

  /** Refuses a jar that is empty or corrupt. */
  jarFacts(path: string): Promise<JarFacts> {
    return cached(this.#jars, path, async () => (await import('./jar-facts.js')).readJarFacts(path));
  }
}
