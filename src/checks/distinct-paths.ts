import { groupBy } from '../core/collections.js';
import { type Diagnostic, error, type Place } from '../core/diagnostics.js';
import { fileSuffix, formatCoordinates } from '../formats/maven/coordinates.js';
import type { Deployment } from '../model/plan.js';

/** For a layout that, unlike Maven's, can give two files one path. */
export function checkDistinctPaths(
  { task, publications }: Deployment,
  place: Place | undefined,
  fix: string,
): Diagnostic[] {
  const files = publications.flatMap(({ coordinates, files }) =>
    files.map((file) => ({ path: file.path, label: `the ${fileSuffix(file)} of ${formatCoordinates(coordinates)}` })),
  );
  // Files that Maven's layout could not tell apart either have the same label, and are reported by another rule.
  return groupBy(files, ({ path }) => path).flatMap(([first, ...others]) =>
    others
      .filter(({ label }) => label !== first.label)
      .map(({ label }) =>
        error({
          code: 'path-duplicate',
          message: `${task} would put both ${first.label} and ${label} at ${first.path}.`,
          place,
          fix,
        }),
      ),
  );
}
