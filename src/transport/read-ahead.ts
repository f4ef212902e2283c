import { settleAll } from '../core/collections.js';
import { readUpTo } from '../core/payload.js';
import type { Download, Reader, Transport } from './transport.js';

/** The most bytes that are held in memory. Files beyond that are read again when they are needed. */
const BUDGET_BYTES = 48 * 1024 * 1024;

/** Asks a repository for files before they are wanted, so that waiting for it overlaps with hashing ours. */
export class ReadAhead implements Reader {
  /**
   * The prefetched files, with `undefined` for an absent one. Each is used once, as a later read needs the current
   * state.
   */
  readonly #answers = new Map<string, Buffer | undefined>();
  #budget = BUDGET_BYTES;

  constructor(private readonly transport: Transport) {}

  async fetch(paths: readonly string[]): Promise<void> {
    const keep = async ({ size, chunks }: Download): Promise<Buffer | 'too large'> => {
      if (size === undefined || size > this.#budget) return 'too large';
      this.#budget -= size;
      return readUpTo(chunks, size);
    };
    await settleAll(
      paths.map(async (path) => {
        const answer = await this.transport.read(path, keep);
        if (answer !== 'too large') this.#answers.set(path, answer);
      }),
    );
  }

  urlOf(path: string): string {
    return this.transport.urlOf(path);
  }

  async read<T>(path: string, consume: (download: Download) => Promise<T>): Promise<T | undefined> {
    const bytes = this.#answers.get(path);
    if (!this.#answers.delete(path)) return this.transport.read(path, consume);
    return bytes && consume({ size: bytes.length, chunks: [bytes] });
  }
}
