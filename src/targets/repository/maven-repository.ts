import { groupBy, settleAll } from '../../core/collections.js';
import { DeployerError, error, type Problem } from '../../core/diagnostics.js';
import { isSnapshot } from '../../formats/coordinates.js';
import type { Deployment } from '../../plan/types.js';
import { HttpError } from '../../transport/http/errors.js';
import type { Transport } from '../../transport/transport.js';
import { byteCounter } from '../progress.js';
import type { Connection, PreparedPublication, Services, Transfer, Write } from '../target.js';
import { releaseConflicts } from './conflicts.js';
import { type FileWork, removeStaleCompanions, sendFile, writesOf } from './files.js';
import { type MetadataChange, surveyMetadata } from './metadata-file.js';
import { type RepositoryRules, Survey } from './survey.js';

import { verifyPublication } from './verify.js';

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

const hasWrites = (file: FileWork): boolean => writesOf(file).some(({ isNeeded }) => isNeeded);

/** Publishes to a repository in Maven's layout, over any transport. */
export class MavenRepository implements Connection {
  constructor(
    private readonly transport: Transport,
    private readonly deployment: Deployment,
    private readonly services: Services,
    private readonly rules: RepositoryRules,
  ) {}

  async inspect(publications: PreparedPublication[]): Promise<Transfer> {
    let work = await this.#survey(publications);
    return {
      filesOf: (publication) => this.#filesOf(publication, work),
      upload: async () => {
        if (!publications.some((each) => this.#filesOf(each, work).some(({ isNeeded }) => isNeeded))) return;
        if (!this.transport.exclusively) return this.#write(work);
        return this.transport.exclusively(async () => {
          // Another process may have written since we looked.
          work = await this.#survey(publications);
          await this.#write(work);
        });
      },
    };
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
      const survey = new Survey(this.transport, publication, this.rules, time);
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
    this.#refuseConflicts(publications);
    const builds = await this.#surveyLevel(publications.flatMap(({ snapshotChange }) => snapshotChange ?? []));
    return { publications, levels: [builds, await listing] };
  }

  #surveyLevel(changes: MetadataChange[]): Promise<MetadataWork[]> {
    const byFile = groupBy(changes, ({ path }) => path);
    return settleAll(
      byFile.map(async (group) => ({ changes: group, file: await surveyMetadata(this.transport, group, this.rules) })),
    );
  }

  #refuseConflicts(publications: PublicationWork[]): void {
    const releases = this.rules.mayReplace
      ? []
      : publications.filter(({ publication }) => !isSnapshot(publication.coordinates.version));
    const problems = releases.flatMap(({ publication, files }) =>
      releaseConflicts(publication, files, this.deployment.destination.url),
    );
    if (problems.length > 0) throw new DeployerError('refused', problems.map(error));
  }

  async #write({ publications, levels }: Work): Promise<void> {
    await settleAll(publications.map((each) => this.#writeFiles(each)));
    // Only now is every module whole, with the siblings that it depends on.
    for (const level of levels) {
      await settleAll(level.filter(({ file }) => hasWrites(file)).map((each) => this.#writeMetadata(each)));
    }
  }

  async #writeFiles({ publication, files, records }: PublicationWork): Promise<void> {
    const onProgress = byteCounter(this.deployment.task, publication, files.flatMap(writesOf), this.services.context);
    const send = async (file: FileWork): Promise<void> => {
      if (this.rules.mayReplace && file.conflict === 'bytes') await removeStaleCompanions(this.transport, file);
      await sendFile(this.transport, file, onProgress);
    };
    // A consumer that asks for this very version starts from the POM, so that comes when the rest is there.
    await settleAll(files.slice(0, -1).map(send));
    for (const file of [...files.slice(-1), ...records]) await send(file);
  }

  #writeMetadata(work: MetadataWork): Promise<void> {
    return this.services.inTurn(this.transport.urlOf(work.changes[0].path), async () => {
      // Read again at the last moment: the uploads took time, in which others may have published.
      work.file = await surveyMetadata(this.transport, work.changes, this.rules);
      await sendFile(this.transport, work.file).catch((thrown: unknown) => {
        const isServersOwn = this.rules.generatesMetadata && thrown instanceof HttpError && thrown.status === 409;
        if (!isServersOwn) throw thrown;
      });
    });
  }
}
