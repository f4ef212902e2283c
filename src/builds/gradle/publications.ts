import { basename } from 'node:path';
import type { ContentRequest } from '../../content/request.js';
import type { ContentFile } from '../../content/types.js';
import { note, type Problem } from '../../core/diagnostics.js';
import { displayPath, isFile } from '../../core/paths.js';
import { chooseFrom } from '../../core/suggest.js';
import { satellitesOf } from '../../formats/gradle-module/module.js';
import { formatCoordinates, isCompanion, isMarker } from '../../formats/maven/coordinates.js';
import { type Built, type BuiltPublication, nothingBuilt } from '../built.js';
import { readMetadataFile } from '../descriptors.js';
import type { Answer, GradlePublication } from './protocol.js';

function toPublication(
  publication: GradlePublication,
  { resolved, shadedJar }: Answer,
  request: ContentRequest,
): BuiltPublication {
  const { name, group, artifactId, version, pom = '', metadata, artifacts = [] } = publication;
  const own = artifacts.filter(({ extension }) => !isCompanion(extension));
  const files = own.map(
    ({ file, classifier, extension }): ContentFile => ({
      classifier: classifier ?? undefined,
      extension,
      source: { kind: 'file', path: file },
    }),
  );
  const problems = own
    .filter(({ file }) => !isFile(file))
    .map(({ file }) => ({
      code: 'content-incomplete',
      message: `Gradle did not make ${basename(file)} for the publication "${name}".`,
      place: request.modulePlace,
      fix: 'Look for a task that is disabled or skipped, or leave the publication out with "content.publications".',
    }));
  return {
    coordinates: { group, artifactId, version },
    pomFile: pom,
    metadata: metadata && isFile(metadata) ? readMetadataFile(metadata) : undefined,
    files,
    shadedJar: shadedJar ?? undefined,
    resolved,
    problems,
  };
}

function selectionProblem(
  answer: Answer,
  { content, placeOf, modulePlace, folder, context }: ContentRequest,
): Problem | undefined {
  const index = content.publications?.findIndex((name) => !answer.publicationNames.includes(name)) ?? -1;
  const unknown = content.publications?.[index];
  const where = `The Gradle project in ${displayPath(folder, context)}`;
  if (unknown !== undefined) {
    const fix = chooseFrom(unknown, answer.publicationNames, 'publications');
    return {
      code: 'publication-unknown',
      message: `${where} has no publication "${unknown}".`,
      place: placeOf('publications', String(index)),
      fix,
    };
  }
  if (answer.publications.length > 0) return undefined;
  if (content.component !== undefined) {
    const fix = chooseFrom(content.component, answer.componentNames, 'components');
    return {
      code: 'publication-unknown',
      message: `${where} has no component "${content.component}".`,
      place: placeOf('component'),
      fix,
    };
  }
  return {
    code: 'publication-missing',
    message: `${where} has no publication, and is no Java or Android library to make one of.`,
    place: modulePlace,
    fix: 'Apply "java-library", name a component in "content.component", or set "publish: false".',
  };
}

/** Turns the init script's answer for one module into publications. */
export function builtByGradle(answer: Answer | undefined, request: ContentRequest): Built {
  const { modulePlace: place, folder, context } = request;
  if (!answer) {
    const message = `${displayPath(folder, context)} is no project of the Gradle build.`;
    return nothingBuilt({
      code: 'build-missing',
      message,
      place,
      fix: 'Include it in settings.gradle, or set "content: {from: none}".',
    });
  }
  const problem = selectionProblem(answer, request);
  if (problem) return nothingBuilt(problem);
  const all = answer.publications.map((publication) => toPublication(publication, answer, request));
  // A Multiplatform build lists the targets that this machine cannot build. Another machine may stage them.
  const targets = all.flatMap(({ metadata }) => satellitesOf(metadata?.module)).map(formatCoordinates);
  const foreign = all.filter(
    ({ coordinates, problems }) => problems.length > 0 && targets.includes(formatCoordinates(coordinates)),
  );
  for (const { coordinates } of foreign) {
    context.diagnostics.add(
      note({
        code: 'target-left-out',
        message: `Gradle did not build ${formatCoordinates(coordinates)} on this machine.`,
      }),
    );
  }
  const named = all.map(({ coordinates }) => coordinates).sort((a, b) => a.artifactId.length - b.artifactId.length);
  const base = named.find((coordinates) => !isMarker(coordinates)) ?? named[0];
  return {
    base,
    publications: all.filter((each) => !foreign.includes(each)),
    absent: foreign.map(({ coordinates }) => coordinates),
    problems: [],
  };
}
