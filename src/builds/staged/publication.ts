import { basename, dirname } from 'node:path';
import type { Inspector } from '../../content/inspector.js';
import { groupBy } from '../../core/collections.js';
import type { Context } from '../../core/context.js';
import type { Problem } from '../../core/diagnostics.js';
import { displayPath } from '../../core/paths.js';
import { fileName, fileSuffix, formatCoordinates } from '../../formats/maven/coordinates.js';
import type { BuiltPublication } from '../built.js';
import { readMetadataFile } from '../descriptors.js';
import type { StagedFile, StagedVersion } from './index-folders.js';

async function differingCopies(
  [first, ...others]: [StagedFile, ...StagedFile[]],
  inspector: Inspector,
  context: Context,
): Promise<Problem[]> {
  const digestOf = async ({ path }: StagedFile): Promise<string> =>
    (await inspector.factsOf({ kind: 'file', path })).sha256;
  const problems: Problem[] = [];
  for (const other of others) {
    if ((await digestOf(other)) === (await digestOf(first))) continue;
    problems.push({
      code: 'staged-differs',
      message: `${displayPath(first.path, context)} and ${displayPath(other.path, context)} would be published as one file, but they differ.`,
      place: { file: other.path },
      fix: `Build both from one commit with reproducible archives, or stage ${basename(dirname(dirname(other.path)))} on one machine only.`,
    });
  }
  return problems;
}

/** Joins what several folders hold of one version: equal files count once, and differing ones are a problem. */
export async function stagedPublication(
  { coordinates, files: all }: StagedVersion,
  inspector: Inspector,
  context: Context,
): Promise<BuiltPublication> {
  const copies = groupBy(all, fileSuffix);
  const problems: Problem[] = [];
  for (const same of copies) problems.push(...(await differingCopies(same, inspector, context)));
  const files = copies.map(([first]) => first);
  const [pom, module] = ['.pom', '.module'].map((suffix) => files.find((file) => fileSuffix(file) === suffix));
  if (!pom) {
    problems.push({
      code: 'content-incomplete',
      message: `${formatCoordinates(coordinates)} was staged without ${fileName(coordinates, { extension: 'pom' })}.`,
      place: { file: dirname(files[0]?.path ?? '') },
      fix: 'Stage it again.',
    });
  }
  return {
    coordinates,
    pomFile: pom?.path ?? '',
    metadata: module && readMetadataFile(module.path),
    files: files
      .filter((file) => file !== pom && file !== module)
      .map(({ path, ...kind }) => ({ ...kind, source: { kind: 'file', path } })),
    problems,
  };
}
