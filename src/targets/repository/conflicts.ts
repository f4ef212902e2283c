import { basename } from 'node:path';
import { placeOf } from '../../config/tree.js';
import type { Problem } from '../../core/diagnostics.js';
import { formatCoordinates } from '../../formats/maven/coordinates.js';
import type { Publication } from '../../model/plan.js';
import type { FileWork } from './files.js';

/** Explains why a release cannot be published to a repository that already holds other files of that version. */
export function releaseConflicts(publication: Publication, work: readonly FileWork[], url: string): Problem[] {
  const place = placeOf(publication.origins, 'version');
  const release = formatCoordinates(publication.coordinates);
  const namesWith = (conflict: FileWork['conflict']): string =>
    work
      .filter((file) => file.conflict === conflict)
      .map(({ main }) => basename(main.path))
      .join(', ');
  const changed = namesWith('bytes');
  const signedByOthers = namesWith('other-key');
  const badlySigned = namesWith('invalid');
  const problems: Problem[] = [];
  if (changed)
    problems.push({
      code: 'release-differs',
      message: `${url} already holds ${release} with different bytes in ${changed}. A released file is never replaced.`,
      place,
      fix: 'Publish under a new version; or, to finish that release, run again with the very files that it was made from.',
    });
  if (signedByOthers)
    problems.push({
      code: 'signature-differs',
      message: `${url} already holds ${release} with another key's signature on ${signedByOthers}.`,
      place,
      fix: 'Sign with the key of that release, or publish under a new version.',
    });
  if (badlySigned)
    problems.push({
      code: 'signature-differs',
      message: `${url} already holds ${release} with a signature that does not verify on ${badlySigned}.`,
      place,
      fix: "Have the repository's owner delete those .asc files and run again, or publish under a new version.",
    });
  return problems;
}
