import type { Extra } from '../config/types.js';
import { fileSuffix } from '../formats/maven/coordinates.js';
import { companionJar } from './companion-jars.js';
import { extraFiles, mainFile } from './declared.js';
import type { ContentRequest } from './request.js';
import { extensionOf } from './stated-file.js';
import { type ContentFile, mainOf, pathOf } from './types.js';

const COMPANIONS = [
  ['sources', '-sources.jar'],
  ['docs', '-javadoc.jar'],
] as const;

/**
 * A build's files with what `content` says of them. `artifact` and `extras` concern the module's primary publication;
 * `sources` and `docs` each one with a main file, as Central asks them of every target.
 */
export async function adjustBuiltFiles(
  built: { files: ContentFile[]; shadedJar?: string },
  isPrimary: boolean,
  request: ContentRequest,
): Promise<ContentFile[]> {
  const { content, context } = request;
  // The job that deploys staged files has the pom.yaml that they were staged with, but not the files that it names.
  const isStaged = request.from === 'repository';
  let { files } = built;
  const has = (suffix: string): boolean => files.some((file) => fileSuffix(file) === suffix);
  const put = (suffix: string, file: ContentFile | undefined): void => {
    files = [...files.filter((other) => fileSuffix(other) !== suffix), ...(file ? [file] : [])];
  };
  if (isPrimary && built.shadedJar) put('.jar', { extension: 'jar', source: { kind: 'file', path: built.shadedJar } });
  if (isPrimary && !isStaged && content.artifact !== undefined) {
    const stated = await context.diagnostics.collect(() => mainFile(mainOf(files)?.extension ?? 'jar', request));
    if (stated) put(fileSuffix(stated), stated);
  }
  const main = pathOf(mainOf(files));
  for (const [key, suffix] of main === undefined ? [] : COMPANIONS) {
    const setting = content[key] ?? 'auto';
    const yieldsToBuild = setting === 'auto' || setting === 'placeholder' || (isStaged && setting !== 'none');
    const staysAsItIs = has(suffix) ? yieldsToBuild : setting === 'auto' && isStaged;
    if (!staysAsItIs)
      put(
        suffix,
        await context.diagnostics.collect(() =>
          companionJar(key, setting === 'placeholder' ? undefined : main, request),
        ),
      );
  }
  const isNeeded = ({ file, classifier, extension = extensionOf(file) }: Extra): boolean =>
    !isStaged || !has(fileSuffix({ classifier, extension }));
  return isPrimary ? [...files, ...(await extraFiles(request, isNeeded))] : files;
}
