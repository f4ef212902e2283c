import type { HttpResponse } from './types.js';

type Condition = { 'if-match': string } | { 'if-none-match': '*' };

export const isFromCache = ({ headers }: HttpResponse): boolean =>
  Number(headers.age) > 0 ||
  /hit|stale/i.test(`${headers['x-cache']} ${headers['cf-cache-status']} ${headers['x-cache-status']}`);

/** Makes each write depend on the file still being as it was read, so that one publisher cannot overwrite another. */
export class Conditions {
  readonly #byPath = new Map<string, Condition>();
  readonly #readFromCache = new Set<string>();
  /** The headers that the server has let a write pass with. */
  readonly #understood = new Set<string>();
  #areTrusted = true;

  noteRead(path: string, response: HttpResponse, isAbsent: boolean): void {
    const {
      status,
      headers: { etag },
    } = response;
    if (isFromCache(response)) this.#readFromCache.add(path);
    else this.#readFromCache.delete(path);
    if (isAbsent) this.#byPath.set(path, { 'if-none-match': '*' });
    else if (status === 200 && etag && !etag.startsWith('W/')) this.#byPath.set(path, { 'if-match': etag });
    else this.#byPath.delete(path);
  }

  /** The header for a write. It serves once, as the write changes the file. */
  take(path: string): Condition | undefined {
    const condition = this.#byPath.get(path);
    this.#byPath.delete(path);
    return this.#areTrusted ? condition : undefined;
  }

  noteAccepted(condition: Condition): void {
    this.#understood.add(Object.keys(condition).join());
  }

  /** Whether a condition was refused although it still holds. A cache's old copy only makes it seem to hold. */
  isMisjudged(path: string, condition: Condition): boolean {
    if (this.#readFromCache.has(path) || this.#understood.has(Object.keys(condition).join())) return false;
    return JSON.stringify(this.#byPath.get(path)) === JSON.stringify(condition);
  }

  /** For a server that cannot judge them. */
  giveUp(): void {
    this.#areTrusted = false;
  }
}
