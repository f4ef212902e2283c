import { failure } from '../../core/diagnostics.js';
import type { Declined, Reader } from '../transport.js';
import type { HttpPolicy, HttpResponse } from './types.js';

/**
 * Decides which statuses mean that a file is absent. With `absentStatuses`, a login that may write but not read would
 * find every file absent, and replace releases and the list of versions. So the run goes on only once one file has been
 * read successfully.
 */
export class ReadAccess {
  readonly #absentStatuses: readonly number[];
  #assumedAbsentStatus: number | undefined;
  #hasReadFile = false;
  #firstWrite: Promise<unknown> | undefined;

  constructor({ absentStatuses = [] }: HttpPolicy) {
    this.#absentStatuses = absentStatuses;
  }

  /** Must be called for every read. Treating any error as "absent" would lose versions or replace files. */
  meansAbsent(status: number): boolean {
    if (status === 200) this.#hasReadFile = true;
    if (status === 404) return true;
    if (!this.#absentStatuses.includes(status)) return false;
    this.#assumedAbsentStatus = status;
    return true;
  }

  advise({ status, request }: HttpResponse): string | undefined {
    if (request.method !== 'GET' || (status !== 401 && status !== 403)) return undefined;
    return `Some servers give this status for a file that they lack: if this one does, set "absentStatuses: [${status}]".`;
  }

  /** While it is in doubt whether files can be read, the first write goes alone and is read back. */
  async guard(reader: Reader, path: string, write: () => Promise<Declined | undefined>): Promise<Declined | undefined> {
    if (this.#firstWrite) await this.#firstWrite;
    if (this.#hasReadFile || this.#assumedAbsentStatus === undefined) return write();
    const firstWrite = this.#writeAndRead(reader, path, write);
    this.#firstWrite = firstWrite;
    return firstWrite;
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
      message: `${reader.urlOf(path)} was uploaded, and still seems absent. So ${this.#assumedAbsentStatus} may mean "not allowed" here, and going on could replace what the repository holds.`,
      fix: 'Let these credentials read the repository, or take out "absentStatuses". If a cache is in between, run the command again.',
    });
  }
}
