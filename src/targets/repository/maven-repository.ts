import { groupBy, settleAll, unique } from '../../core/collections.js';
import type { Problem } from '../../core/diagnostics.js';
import type { Deployment } from '../../model/plan.js';
import { ReadAhead } from '../../transport/read-ahead.js';
import type { Transport } from '../../transport/transport.js';
import type { Connection, PreparedPublication, Services, Transfer, Write } from '../target.js';
import { type FileWork, hasWrites, sendFile, writesOf } from './files.js';
import { type MetadataChange, surveyMetadata } from './metadata-file.js';
import { refuseChangedReleases, sendPublication, surveyedTransfer } from './publishing.js';
import { firstReads, type RepositoryRules, Survey } from './survey.js';
import { verifyPublication } from './verify.js';
import { writeMetadata } from './write-metadata.js';

export type { RepositoryRules };

interface PublicationWork {
  publication: PreparedPublication;
  files: FileWork[];
  /** Written after the files. */
  records: FileWork[];
  changes: MetadataChange[];
}

interface MetadataWork {
  changes: [MetadataChange, ...MetadataChange[]];
  file: FileWork;
}

interface Work {
  publications: PublicationWork[];
  /** In the order of writing: snapshot builds, then the lists that lead to them. */
  levels: MetadataWork[][];
}

/** Publishes to a repository in Maven's layout, over any transport. */
export class MavenRepository implements Connection {
  readonly #reader: ReadAhead;

  constructor(
    private readonly transport: Transport,
    private readonly deployment: Deployment,
    private readonly services: Services,
    private readonly rules: RepositoryRules,
  ) {
    this.#reader = new ReadAhead(transport);
  }

  get reader(): Transport {
    return this.transport;
  }

  async probe(): Promise<void> {
    // A folder is read again under its lock, and has no delay to hide.
    if (this.transport.exclusively) return;
    await this.#reader.fetch(unique(this.deployment.publications.flatMap((each) => firstReads(each, this.rules))));
  }

  inspect(publications: PreparedPublication[]): Promise<Transfer> {
    return surveyedTransfer<Work>(this.transport, publications, {
      survey: () => this.#survey(publications),
      filesOf: (publication, work) => this.#filesOf(publication, work),
      write: (work) => this.#write(work),
    });
  }

  async verify(publications: PreparedPublication[]): Promise<Problem[]> {
    const verifying = publications.map((publication) =>
      verifyPublication(this.transport, publication, this.rules, this.services.context),
    );
    return (await settleAll(verifying)).flat();
  }

  #filesOf(publication: PreparedPublication, { publications, levels }: Work): Write[] {
    const {
      files = [],
      records = [],
      changes = [],
    } = publications.find((each) => each.publication === publication) ?? {};
    const metadata = levels.flat().filter((level) => level.changes.some((change) => changes.includes(change)));
    return [...files, ...records, ...metadata.map(({ file }) => file)].flatMap(writesOf);
  }

  async #survey(prepared: PreparedPublication[]): Promise<Work> {
    const time = this.services.context.now();
    const surveys = prepared.map((publication) => {
      const survey = new Survey(this.#reader, publication, this.rules, time);
      return { publication, survey, listings: survey.listingChanges() };
    });
    const surveying = settleAll(
      surveys.map(async ({ publication, survey, listings }) => {
        const { files, snapshotChange } = await survey.files();
        const records = this.rules.isMavenLocal ? [await survey.installRecord()] : [];
        return {
          publication,
          files,
          records,
          snapshotChange,
          changes: [...(snapshotChange ? [snapshotChange] : []), ...listings],
        };
      }),
    );
    const listing = this.#surveyLevel(surveys.flatMap(({ listings }) => listings));
    await settleAll<unknown>([listing, surveying]);
    const publications = await surveying;
    if (!this.rules.mayReplace) refuseChangedReleases(publications, this.deployment.destination.url);
    const builds = await this.#surveyLevel(publications.flatMap(({ snapshotChange }) => snapshotChange ?? []));
    return { publications, levels: [builds, await listing] };
  }

  #surveyLevel(changes: MetadataChange[]): Promise<MetadataWork[]> {
    const byFile = groupBy(changes, ({ path }) => path);
    return settleAll(
      byFile.map(async (group) => ({ changes: group, file: await surveyMetadata(this.#reader, group, this.rules) })),
    );
  }

  async #write({ publications, levels }: Work): Promise<void> {
    await settleAll(publications.map((each) => this.#writeFiles(each)));
    // Only now is every module whole, with the siblings that it depends on.
    for (const level of levels) {
      await settleAll(level.filter(({ file }) => hasWrites(file)).map((each) => this.#writeMetadata(each)));
    }
  }

  async #writeFiles(work: PublicationWork): Promise<void> {
    await sendPublication(this.transport, work, this.deployment.task, this.services.context);
    for (const record of work.records) await sendFile(this.transport, record);
  }

  #writeMetadata(work: MetadataWork): Promise<void> {
    return this.services.inTurn(this.transport.urlOf(work.changes[0].path), async () => {
      // It reads again: the uploads took time, in which others may have published.
      work.file = await writeMetadata(this.transport, work.changes, this.rules, this.services.context);
    });
  }
}
