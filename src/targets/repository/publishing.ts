import { settleAll } from '../../core/collections.js';
import type { Context } from '../../core/context.js';
import { refuseIfAny } from '../../core/diagnostics.js';
import { isSnapshot } from '../../formats/maven/coordinates.js';
import type { Transport } from '../../transport/transport.js';
import { byteCounter } from '../progress.js';
import type { PreparedPublication, Transfer, Write } from '../target.js';
import { releaseConflicts } from './conflicts.js';
import { type FileWork, removeStaleCompanions, type Sending, sendFile, writesOf } from './files.js';

// The steps that repositories of every layout share.

export interface FilesWork {
  publication: PreparedPublication;
  /** The descriptor is the last. */
  files: FileWork[];
}

interface Steps<Work> {
  /** Only reads. */
  survey(): Promise<Work>;
  filesOf(publication: PreparedPublication, work: Work): Write[];
  write(work: Work): Promise<void>;
}

/** Surveys now, and writes later what is missing. */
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

export function refuseChangedReleases(surveyed: readonly FilesWork[], url: string): void {
  const problems = surveyed
    .filter(({ publication }) => !isSnapshot(publication.coordinates.version))
    .flatMap(({ publication, files }) => releaseConflicts(publication, files, url));
  refuseIfAny(problems);
}

/** A file that still has a conflict here is one that may be replaced. */
export async function sendPublication(
  transport: Transport,
  { publication, files }: FilesWork,
  task: string,
  context: Context,
  { postpone, opensVersionAlone }: Pick<Sending, 'postpone'> & { opensVersionAlone?: boolean } = {},
): Promise<void> {
  const onProgress = byteCounter(task, publication, files.flatMap(writesOf), context);
  const send = async (file: FileWork): Promise<void> => {
    if (file.conflict === 'bytes') await removeStaleCompanions(transport, file);
    await sendFile(transport, file, { onProgress, postpone });
  };
  // A consumer that asks for this very version starts from the descriptors, so they come when the rest is there.
  const descriptors = publication.files.at(-2)?.extension === 'module' ? 2 : 1;
  const others = files.slice(0, -descriptors);
  if (opensVersionAlone) await settleAll(others.splice(0, 1).map(send));
  await settleAll(others.map(send));
  for (const file of files.slice(-descriptors)) await send(file);
}
