import { basename } from 'node:path';
import { placeOf } from '../config/tree.js';
import { groupBy } from '../core/collections.js';
import { type Diagnostic, error } from '../core/diagnostics.js';
import { fileSuffix, formatCoordinates } from '../formats/coordinates.js';
import type { Deployment, PlannedFile } from '../plan/types.js';
import { checkShape } from './coordinates.js';
import { type DeploymentRule, moduleLabel } from './rule.js';

const hasDistinctCoordinates: DeploymentRule = ({ task, publications }) =>
  groupBy(publications, ({ coordinates }) => formatCoordinates(coordinates)).flatMap(([first, ...others]) =>
    others.map((other) =>
      error({
        code: 'coordinates-duplicate',
        message: `${task} would publish both ${moduleLabel(first)} and ${moduleLabel(other)} as ${formatCoordinates(first.coordinates)}.`,
        place: placeOf(other.origins, first.module === other.module ? 'variantMode' : 'artifactId') ?? other.place,
        fix: 'Give each its own "artifactId" or "version", or choose another "variantMode".',
      }),
    ),
  );

function sourceLabel({ source, classifier }: PlannedFile): string {
  if (source.kind === 'file') return basename(source.path);
  return source.kind === 'jar' ? `the generated ${classifier} jar` : 'the generated POM';
}

const hasDistinctFiles: DeploymentRule = ({ publications }) =>
  publications.flatMap((publication) =>
    groupBy(publication.files, fileSuffix).flatMap(([first, ...others]) =>
      others.map((other) =>
        error({
          code: 'content-duplicate',
          message: `Both ${sourceLabel(first)} and ${sourceLabel(other)} would be published as ${basename(first.path)}.`,
          place: other.place ?? first.place ?? publication.place,
          fix: 'Give each file its own "classifier" or "extension".',
        }),
      ),
    ),
  );

const hasValidFileNames: DeploymentRule = ({ publications }) =>
  publications
    .flatMap(({ files }) => files)
    .flatMap(({ classifier, extension, place }) => [
      ...(classifier === undefined ? [] : checkShape('classifier', classifier, place)),
      ...checkShape('extension', extension, place),
    ]);

const RULES: DeploymentRule[] = [hasDistinctCoordinates, hasDistinctFiles, hasValidFileNames];

/** What every deployment must meet. A target adds its own rules. */
export const checkDeployment = (deployment: Deployment): Diagnostic[] => RULES.flatMap((rule) => rule(deployment));
