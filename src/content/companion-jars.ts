import { dirname, join, relative } from 'node:path';
import { requireStatedPathReadable } from '../core/confinement.js';
import { type Place, refusal } from '../core/diagnostics.js';
import { displayPath, isFile, isFolder, resolvePath, toSlashes } from '../core/paths.js';
import { jarOfFolders } from './folder-jar.js';
import { builtFiles } from './main-file.js';
import type { ContentRequest } from './request.js';
import { statedFile, stemOf } from './stated-file.js';
import type { ContentFile, PlainSource } from './types.js';

const LANGUAGES = ['java', 'kotlin', 'scala', 'groovy'];
const DOCS_FOLDERS = [
  'build/docs/javadoc',
  'build/dokka/javadoc',
  'build/dokka/html',
  'target/reports/apidocs',
  'target/site/apidocs',
  'target/apidocs',
];

/** Finds a jar with this classifier beside the main file, or in the usual output folders. */
function builtJar(
  classifier: string,
  mainFile: string,
  { folder, baseNames, version, variant }: ContentRequest,
): string | undefined {
  const versioned = baseNames.map((base) => `${base}-${version}`);
  const stems = [stemOf(mainFile), ...versioned.map((stem) => `${stem}-${variant}`), ...versioned, ...baseNames];
  const folders = new Set([mainFile, ...builtFiles(folder)].map(dirname));
  return stems.flatMap((stem) => [...folders].map((output) => join(output, `${stem}-${classifier}.jar`))).find(isFile);
}

/** What a build that was asked has said, beyond its publication's files. */
export interface BuildAnswer {
  docsFolder?: string;
}

/** Whether such a file is there depends on what ran in the checkout before, so taking it must not go unnoticed. */
function warnOfLeftover(key: 'sources' | 'docs', path: string, { folder, modulePlace, context }: ContentRequest): void {
  context.diagnostics.warn({
    code: 'content-leftover',
    message: `deployer adds ${displayPath(path, context)} as the ${key} jar. The build does not publish it, so it may be left from an earlier build.`,
    place: modulePlace,
    fix: `If it is meant, write "content: {${key}: ${toSlashes(relative(folder, path))}}". Otherwise delete it.`,
  });
}

/** `auto` takes the jar that the build made, or else zips the usual folders. */
async function automaticJar(
  key: 'sources' | 'docs',
  classifier: string,
  mainFile: string,
  request: ContentRequest,
  answer: BuildAnswer | undefined,
): Promise<PlainSource | undefined> {
  const built = builtJar(classifier, mainFile, request);
  if (built && answer) warnOfLeftover(key, built, request);
  if (built) return { kind: 'file', path: built };
  const { folder, variant, modulePlace } = request;
  if (key === 'docs') {
    if (answer?.docsFolder) return jarOfFolders([answer.docsFolder], request, modulePlace);
    const found = DOCS_FOLDERS.map((docs) => join(folder, docs)).find(isFolder);
    if (found === undefined) return undefined;
    const jar = await jarOfFolders([found], request, modulePlace);
    if (jar && answer) warnOfLeftover(key, found, request);
    return jar;
  }
  const sourceSets = ['main', ...(variant === undefined ? [] : [variant])];
  const folders = sourceSets.flatMap((set) => LANGUAGES.map((language) => join(folder, 'src', set, language)));
  return jarOfFolders(folders.filter(isFolder), request, modulePlace);
}

/** The setting names a jar, or a folder to zip. */
async function statedJar(setting: string, request: ContentRequest, place: Place): Promise<PlainSource> {
  const path = resolvePath(setting, request.folder, request.context.home);
  if (!isFolder(path)) return { kind: 'file', path: await statedFile(setting, request, place) };
  // A link that leaves the checkout gets a more exact error when the folder is zipped.
  if (!request.context.boundary.escapesByLink(path)) requireStatedPathReadable(path, place);
  const jar = await jarOfFolders([path], request, place);
  if (jar) return jar;
  throw refusal({
    code: 'content-missing',
    message: `The folder ${displayPath(path, request.context)} has no files.`,
    place,
    fix: 'Run the build first, or write "placeholder" for an empty jar.',
  });
}

/** The sources or javadoc jar. `auto` adds none to a module without a main file. */
export async function companionJar(
  key: 'sources' | 'docs',
  mainFile: string | undefined,
  request: ContentRequest,
  answer?: BuildAnswer,
): Promise<ContentFile | undefined> {
  const classifier = key === 'docs' ? 'javadoc' : 'sources';
  const [setting = 'auto', place] = [request.settings[key], request.placeOf(key)];
  const findSource = async (): Promise<PlainSource | undefined> => {
    switch (setting) {
      case 'none':
        return undefined;
      case 'empty':
        return { kind: 'jar', entries: [] };
      case 'placeholder': {
        const built = mainFile && builtJar(classifier, mainFile, request);
        return built ? { kind: 'file', path: built } : { kind: 'jar', entries: [] };
      }
      case 'auto':
        return mainFile === undefined ? undefined : automaticJar(key, classifier, mainFile, request, answer);
      default:
        return statedJar(setting, request, place ?? request.modulePlace);
    }
  };
  const source = await findSource();
  return source && { classifier, extension: 'jar', source, place };
}
