import { extname, isAbsolute } from 'node:path';
import { buildTools } from '../builds/table.js';
import { readYaml } from '../config/document/read-yaml.js';
import { baseFolder } from '../config/merge/resolve-values.js';
import { leafAt, textAt } from '../config/tree.js';
import { propertiesSpots, propertySpot, readTextAndOffset, type Spot, yamlSpot } from '../config/version-spots.js';
import { groupBy } from '../core/collections.js';
import type { Context } from '../core/context.js';
import { type Place, refusal } from '../core/diagnostics.js';
import { displayPath, findFile, isFile, resolvePath } from '../core/paths.js';
import { readTextFile } from '../core/read-file.js';
import { type EffectiveModule, GIT_VERSION } from '../project/effective.js';
import type { Module } from '../project/module.js';
import type { TaskGraph } from '../project/task-graph.js';

/** Where the version lives. */
export interface VersionSource {
  /** The version as it is written now, which is `git` for `version: git`. */
  current: string;
  place: Place;
  /** The places that a release rewrites. Empty where no file has the version. */
  spots: Spot[];
  /** Whether the layers have a version, as opposed to only a file of the build. */
  isInLayers: boolean;
}

const HOW_TO_STATE = 'Add "version: 1.0.0-SNAPSHOT" or "version: git" to pom.yaml, or set "release.versionFile".';

const BUILD_FILES = Object.values(buildTools).flatMap(({ versionFiles }) => versionFiles ?? []);

const buildFilesLike = (file: string): (typeof BUILD_FILES)[number] | undefined =>
  BUILD_FILES.find(({ extension }) => extension === extname(file));

async function spotsInFile(file: string, context: Context): Promise<Spot[]> {
  const extension = extname(file);
  const buildFiles = buildFilesLike(file);
  if (buildFiles) return buildFiles.spotsIn(file);
  if (extension === '.properties') return propertiesSpots(file);
  if (extension !== '.yaml' && extension !== '.yml') return [];
  const documents = readYaml(readTextFile(file), file, context.diagnostics);
  const leaf = leafAt(
    documents.find((document) => !leafAt(document, 'variant')),
    'version',
  );
  return leaf ? [yamlSpot(leaf.origin, String(leaf.value))] : [];
}

/** The places where the effective version is spelt out. There are none if an environment variable gives it. */
async function spotsOfEffective({ tree, module }: EffectiveModule, context: Context): Promise<Spot[]> {
  const leaf = leafAt(tree, 'version');
  if (!leaf) return [];
  const [{ origin }, version] = [leaf, String(leaf.value)];
  if (!isAbsolute(origin.file)) {
    throw refusal({
      code: 'usage',
      message: 'A release takes its version from the project, not from an override.',
      place: origin,
      fix: 'Take the override out, and pass --release-version.',
    });
  }
  if (origin.file.endsWith('.properties')) return [propertySpot(origin, version)];
  if (buildFilesLike(origin.file)) return spotsInFile(origin.file, context);

  const { text, offset } = readTextAndOffset(origin);
  const [, source, name = ''] = /^["']?\$\{(env|property)\.([^{}:]+)/.exec(text.slice(offset)) ?? [];
  if (!source) return [yamlSpot(origin, version)];
  const place = source === 'property' ? module.properties.get(name)?.place : undefined;
  return place && isAbsolute(place.file) ? [propertySpot(place, version)] : [];
}

async function spotsOfStatedFile({ tree }: EffectiveModule, context: Context): Promise<Spot[]> {
  const stated = leafAt(tree, 'release', 'versionFile');
  if (!stated) return [];
  if (stated.problem) throw refusal(stated.problem);
  const file = resolvePath(String(stated.value), baseFolder(stated.origin.file, context), context.home);
  const spots = isFile(file) ? await spotsInFile(file, context) : [];
  if (spots.length > 0) return spots;
  throw refusal({
    code: 'version-not-found',
    message: `${displayPath(file, context)} ${isFile(file) ? 'has no version that a release can change' : 'does not exist'}.`,
    place: stated.origin,
    fix: `Name a ${BUILD_FILES.map(({ names }) => names[0]).join(', ')}, gradle.properties or pom.yaml that states the version.`,
  });
}

/** Finds where the build's other units refer to this one by its version. The build breaks unless those change too. */
async function referencesFromOtherUnits(file: string | undefined, { project, selection }: TaskGraph): Promise<Spot[]> {
  const buildFiles = file === undefined || !selection.otherUnits?.length ? undefined : buildFilesLike(file);
  const top = buildFiles && findFile(project.root.folder, buildFiles.names);
  return file && top ? buildFiles.spotsIn(file, top) : [];
}

export async function findVersionSource(graph: TaskGraph, lead: Module): Promise<VersionSource> {
  const { context } = graph;
  const own = graph.merged(lead, undefined);
  // A folder that only holds the unit's modules may have the version of another unit.
  const isInUnit = !graph.selection.otherUnits?.includes(lead.path);
  const all = [...(isInUnit ? [own] : []), ...graph.modules.flatMap((module) => graph.allVariants(module))];
  const leaf = all.map(({ tree }) => leafAt(tree, 'version')).find(Boolean);
  if (leaf?.origin.derivedFrom === GIT_VERSION)
    return { current: GIT_VERSION, place: leaf.origin, spots: [], isInLayers: true };
  if (leaf?.problem) throw refusal(leaf.problem);

  const sharing = all.filter(({ tree }) => leaf && textAt(tree, 'version') === leaf.value);
  const found = await spotsOfStatedFile(own, context);
  for (const each of sharing) found.push(...(await spotsOfEffective(each, context)));
  const buildFile = findFile(
    lead.folder,
    BUILD_FILES.flatMap(({ names }) => names),
  );
  if (!leaf && found.length === 0 && buildFile) found.push(...(await spotsInFile(buildFile, context)));
  found.push(...(await referencesFromOtherUnits(leaf?.origin.file, graph)));
  const spots = groupBy(found, ({ place }) => JSON.stringify(place)).map(([first]) => first);

  const [current, place] = leaf ? [String(leaf.value), leaf.origin] : [spots[0]?.version, spots[0]?.place];
  if (current === undefined || !place) {
    const where = { file: lead.ownLayer.file ?? lead.folder };
    throw refusal({
      code: 'version-not-found',
      message: 'The project has no version.',
      place: where,
      fix: HOW_TO_STATE,
    });
  }
  const other = spots.find(({ version }) => version !== current);
  if (other) {
    throw refusal({
      code: 'version-conflict',
      message: `The version is ${current} here, but ${other.version} in ${displayPath(other.place.file, context)}.`,
      place,
      fix: 'State the version in one place, or make the two agree.',
    });
  }
  return { current, place, spots, isInLayers: leaf !== undefined };
}
