import type { HttpResponse } from './types.js';

type Condition = { 'if-match': string } | { 'if-none-match': '*' };

/** Makes each write depend on the file still being as it was read, so that one publisher cannot overwrite another. */
export class Conditions {
  readonly #byPath = new Map<string, Condition>();
  #areTrusted = true;

  noteRead(path: string, { status, headers: { etag } }: HttpResponse): void {
    if (status === 404) this.#byPath.set(path, { 'if-none-match': '*' });
    else if (status === 200 && etag && !etag.startsWith('W/')) this.#byPath.set(path, { 'if-match': etag });
    else this.#byPath.delete(path);
  }

  /** The header for a write. It serves once, as the write changes the file. */
  take(path: string): Condition | undefined {
    const condition = this.#byPath.get(path);
    this.#byPath.delete(path);
    return this.#areTrusted ? condition : undefined;
  }

  holds(path: string, condition: Condition): boolean {
    return JSON.stringify(this.#byPath.get(path)) === JSON.stringify(condition);
  }

  /** For a server that cannot judge them. */
  giveUp(): void {
    this.#areTrusted = false;
  }
}
