import { errorCode, errorMessage } from '../../core/diagnostics.js';
import { StateFile } from '../../core/state.js';
import type { Services } from '../target.js';

const FORMAT_VERSION = 1;
const MAX_ENTRIES = 50;

/** A Portal deployment or staging repository that a run here has created or taken up. */
export interface JournalEntry {
  url: string;
  id: string;
  /** What we called it on the server, which tells its content. */
  name: string;
  /** `group:artifactId:version` */
  coordinates: string[];
  /** The digest of each publication's files, by its coordinates. Entries of earlier releases have none. */
  digests?: Record<string, string>;
  /** Set before the request to publish, as Nexus forgets a repository once it is released. */
  isCommitted?: boolean;
  /** Set once the server has accepted that request. A staging repository that is only gone may have been dropped. */
  isReleased?: boolean;
}

/** Remembers ids as soon as they are known. It only saves work: a run without it asks the server. */
export class Journal {
  readonly #file: StateFile<{ entries: JournalEntry[] }>;

  constructor(
    private readonly url: string,
    private readonly services: Services,
  ) {
    this.#file = new StateFile(services.rootFolder, 'deployments', FORMAT_VERSION, services.context);
  }

  /** The entries of this server, newest first. */
  get entries(): JournalEntry[] {
    return this.#all().filter(({ url }) => url === this.url);
  }

  record(entry: Omit<JournalEntry, 'url'>): void {
    this.#save([{ url: this.url, ...entry }, ...this.#others(entry.id)].slice(0, MAX_ENTRIES));
  }

  forget(id: string): void {
    if (this.entries.some((entry) => entry.id === id)) this.#save(this.#others(id));
  }

  #all(): JournalEntry[] {
    const entries = this.#file.read()?.entries;
    return Array.isArray(entries)
      ? entries.filter((entry) => typeof entry?.id === 'string' && Array.isArray(entry.coordinates))
      : [];
  }

  #others(id: string): JournalEntry[] {
    return this.#all().filter((entry) => entry.url !== this.url || entry.id !== id);
  }

  #save(entries: JournalEntry[]): void {
    try {
      this.#file.write({ entries });
    } catch (thrown) {
      if (errorCode(thrown) === undefined) throw thrown;
      this.services.context.diagnostics.warn({
        code: 'state-unwritable',
        message: `The deployment's id could not be saved: ${errorMessage(thrown)}`,
      });
    }
  }
}
