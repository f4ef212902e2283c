import { settleAll } from '../../core/collections.js';
import type { Context } from '../../core/context.js';
import { refuseIfAny } from '../../core/diagnostics.js';
import { isSnapshot } from '../../formats/maven/coordinates.js';
import type { Transport } from '../../transport/transport.js';
import { byteCounter } from '../progress.js';
import type { PreparedPublication, Transfer, Write } from '../target.js';
import { releaseConflicts } from './conflicts.js';
import {
  type FileWork,
  removeStaleCompanions,
  type SendOptions,
  sendCompanions,
  sendMainFile,
  writesOf,
} from './files.js';

// The steps that repositories of every layout share.

export interface PublicationFiles {
  publication: PreparedPublication;
  /** The descriptor (the POM or ivy.xml) comes last. */
  files: FileWork[];
}

interface Steps<Work> {
  /** Finds out what the repository lacks, and changes nothing. */
  survey(): Promise<Work>;
  filesOf(publication: PreparedPublication, work: Work): Write[];
  write(work: Work): Promise<void>;
}

/** Surveys the repository now, and returns a transfer whose `upload` writes what is missing. */
export async function surveyedTransfer<Work>(
  transport: Transport,
  publications: PreparedPublication[],
  { survey, filesOf, write }: Steps<Work>,
): Promise<Transfer> {
  let work = await survey();
  const needed = publications.flatMap((each) => filesOf(each, work)).filter(({ isNeeded }) => isNeeded);
  if (needed.length > 0) await transport.checkWrites?.(needed.map(({ path }) => path));
  return {
    filesOf: (publication) => filesOf(publication, work),
    upload: async () => {
      if (needed.length === 0) return;
      if (!transport.exclusively) return write(work);
      return transport.exclusively(async () => {
        // Another process may have written since we looked.
        work = await survey();
        await write(work);
      });
    },
  };
}

export function refuseChangedReleases(surveyed: readonly PublicationFiles[], url: string): void {
  const problems = surveyed
    .filter(({ publication }) => !isSnapshot(publication.coordinates.version))
    .flatMap(({ publication, files }) => releaseConflicts(publication, files, url));
  refuseIfAny(problems);
}

/** Uploads the files of one publication. It overwrites conflicting files, so the caller must refuse those first. */
export async function sendPublication(
  transport: Transport,
  { publication, files }: PublicationFiles,
  task: string,
  context: Context,
  { postpone, sendsFirstFileAlone }: Pick<SendOptions, 'postpone'> & { sendsFirstFileAlone?: boolean } = {},
): Promise<void> {
  const onProgress = byteCounter(task, publication, files.flatMap(writesOf), context);
  const options = { onProgress, postpone };
  const sendMain = async (file: FileWork): Promise<void> => {
    if (file.conflict === 'bytes') await removeStaleCompanions(transport, file);
    await sendMainFile(transport, file, options);
  };
  const sendWhole = async (file: FileWork): Promise<void> => {
    await sendMain(file);
    await sendCompanions(transport, file, options);
  };
  // A consumer that asks for this exact version reads the POM first and the `.module` next, so those are sent last.
  const hasModule = publication.files.at(-2)?.extension === 'module';
  const artifacts = files.slice(0, hasModule ? -2 : -1);
  if (sendsFirstFileAlone) await settleAll(artifacts.splice(0, 1).map(sendWhole));
  const storing = artifacts.map(sendMain);
  await settleAll<unknown>([
    ...artifacts.map(async (file, index) => {
      await storing[index];
      await sendCompanions(transport, file, options);
    }),
    // The `.module` states the artifacts' digests itself, so it need not wait for their checksum files.
    settleAll(storing).then(() => settleAll(files.slice(hasModule ? -2 : -1, -1).map(sendWhole))),
  ]);
  await settleAll(files.slice(-1).map(sendWhole));
}
