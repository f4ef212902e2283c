import { failure } from '../../core/diagnostics.js';
import type { Declined, Reader } from '../transport.js';
import type { HttpPolicy, HttpResponse } from './types.js';

/**
 * Tells which answers mean that a file is absent. With `absentStatuses`, a login that may write but not read finds
 * every file absent, and would replace releases and the list of versions. So one file must be seen before that.
 */
export class ReadAccess {
  readonly #absentStatuses: readonly number[];
  #presumedFrom: number | undefined;
  #isProven = false;
  #proof: Promise<unknown> | undefined;

  constructor({ absentStatuses = [] }: HttpPolicy) {
    this.#absentStatuses = absentStatuses;
  }

  /** Takes the status of every read. To take just any error for "absent" would lose versions or replace files. */
  meansAbsent(status: number): boolean {
    if (status === 200) this.#isProven = true;
    if (status === 404) return true;
    if (!this.#absentStatuses.includes(status)) return false;
    this.#presumedFrom = status;
    return true;
  }

  advise({ status, request }: HttpResponse): string | undefined {
    if (request.method !== 'GET' || (status !== 401 && status !== 403)) return undefined;
    return `Some servers answer so for a file that they lack: for such a one, set "absentStatuses: [${status}]".`;
  }

  /** While it is in doubt whether files can be read, the first write goes alone and is read back. */
  async guard(reader: Reader, path: string, write: () => Promise<Declined | undefined>): Promise<Declined | undefined> {
    if (this.#proof) await this.#proof;
    if (this.#isProven || this.#presumedFrom === undefined) return write();
    const proving = this.#writeAndRead(reader, path, write);
    this.#proof = proving;
    return proving;
  }

  async #writeAndRead(
    reader: Reader,
    path: string,
    write: () => Promise<Declined | undefined>,
  ): Promise<Declined | undefined> {
    const declined = await write();
    if (await reader.read(path, async () => true)) return declined;
    if (declined) throw declined.error;
    throw failure({
      code: 'upload-unconfirmed',
      message: `${reader.urlOf(path)} was uploaded, and still seems absent. So ${this.#presumedFrom} may mean "not allowed" here, and going on could replace what the repository holds.`,
      fix: 'Let these credentials read the repository, or take out "absentStatuses". If a cache is in between, run the command again.',
    });
  }
}
