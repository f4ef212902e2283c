import { settleAll } from '../../core/collections.js';
import type { Context } from '../../core/context.js';
import { noneIfFailed, type Problem, refuseIfAny } from '../../core/diagnostics.js';
import { formatCoordinates } from '../../formats/maven/coordinates.js';
import type { Transport } from '../../transport/transport.js';
import { releaseConflicts } from '../repository/conflicts.js';
import { fileSetsOf, surveyFile } from '../repository/files.js';
import { verifyFile } from '../repository/verify.js';
import type { PreparedPublication } from '../target.js';

export function warnNotCompared({ coordinates }: PreparedPublication, context: Context): void {
  context.diagnostics.warn({
    code: 'release-not-compared',
    message: `${formatCoordinates(coordinates)} is already published, not compared: its files cannot be read back from here.`,
    fix: 'To have them compared, set "downloadUrl". If you meant to publish changes, use a new version.',
  });
}

/** `kind` is what the server calls the place where files wait. */
export function warnNotPublished(kind: string, id: string, context: Context): void {
  const message = `These are the files of the ${kind} ${id}, which is not published yet.`;
  context.diagnostics.warn({ code: 'not-published', message, fix: `deployer deployments publish ${id}` });
}

/** Holds a version that is published for good against our files, in the first of the places that can show it. */
export async function requireSameRelease(
  publication: PreparedPublication,
  places: readonly Transport[],
  url: string,
  context: Context,
): Promise<void> {
  for (const transport of places) {
    const work = await settleAll(fileSetsOf(publication).map((set) => surveyFile(transport, set))).catch(noneIfFailed);
    const absent = work?.filter(({ main, conflict }) => main.isNeeded && !conflict) ?? [];
    if (!work || absent.length === work.length) continue;
    // Nothing can be added to a published version, so a file that it lacks is a difference too.
    const differing = work.map((file) => (absent.includes(file) ? { ...file, conflict: 'bytes' as const } : file));
    refuseIfAny(releaseConflicts(publication, differing, url));
    return;
  }
  warnNotCompared(publication, context);
}

/** For a deployment or staging repository, which has files but no metadata. */
export async function verifyStaged(
  transport: Transport,
  publications: readonly PreparedPublication[],
  context: Context,
): Promise<Problem[]> {
  return (await settleAll(publications.flatMap(fileSetsOf).map((set) => verifyFile(transport, set, context)))).flat();
}
