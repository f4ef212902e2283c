import { fileSuffix } from '../formats/coordinates.js';
import { companionJar } from './companion-jars.js';
import { extraFiles, mainFile } from './declared.js';
import type { ContentRequest } from './request.js';
import { type ContentFile, mainOf, pathOf } from './types.js';

const COMPANIONS = [
  ['sources', '-sources.jar'],
  ['docs', '-javadoc.jar'],
] as const;

/**
 * A build's files with what `content` says of them. `artifact` and `extras` concern the module's primary publication;
 * `sources` and `docs` each one with a main file, as Central asks them of every target.
 */
export async function adjustedFiles(
  built: { files: ContentFile[]; shadedJar?: string },
  isPrimary: boolean,
  request: ContentRequest,
): Promise<ContentFile[]> {
  const { content, from, context } = request;
  let { files } = built;
  const put = (suffix: string, file: ContentFile | undefined): void => {
    files = [...files.filter((other) => fileSuffix(other) !== suffix), ...(file ? [file] : [])];
  };
  if (isPrimary && built.shadedJar) put('.jar', { extension: 'jar', source: { kind: 'file', path: built.shadedJar } });
  if (isPrimary && content.artifact !== undefined) {
    const stated = await context.diagnostics.collect(() => mainFile(mainOf(files)?.extension ?? 'jar', request));
    if (stated) put(fileSuffix(stated), stated);
  }
  const main = pathOf(mainOf(files));
  for (const [key, suffix] of main === undefined ? [] : COMPANIONS) {
    const isAutomatic = (content[key] ?? 'auto') === 'auto';
    // The sources at hand need not be those of what was staged.
    if (isAutomatic && (from === 'repository' || files.some((file) => fileSuffix(file) === suffix))) continue;
    put(suffix, await context.diagnostics.collect(() => companionJar(key, main, request)));
  }
  return isPrimary ? [...files, ...(await extraFiles(request))] : files;
}
