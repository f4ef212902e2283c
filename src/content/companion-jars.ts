import { readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { sum } from '../core/collections.js';
import { type Place, refusal } from '../core/diagnostics.js';
import { displayPath, isFile, isFolder, isInside, resolvePath } from '../core/paths.js';
import { builtFiles } from './main-file.js';
import type { ContentRequest } from './request.js';
import { statedFile, stemOf } from './stated-file.js';
import type { ContentFile, PlainSource } from './types.js';

type Entry = Extract<PlainSource, { kind: 'jar' }>['entries'][number];

const LANGUAGES = ['java', 'kotlin', 'scala', 'groovy'];
const DOCS_FOLDERS = [
  'build/docs/javadoc',
  'build/dokka/javadoc',
  'build/dokka/html',
  'target/reports/apidocs',
  'target/site/apidocs',
  'target/apidocs',
];
/** They differ between machines, which would make the jar differ. */
const CLUTTER = new Set(['.git', '.svn', '.DS_Store', 'Thumbs.db']);
/** The zip format without its 64-bit extension holds little more. */
const JAR_LIMITS = { files: 50_000, bytes: 2 * 1024 ** 3 };

/** `ancestors` are the real folders on the way here, by which a link that loops is noticed. */
function entriesIn(folder: string, prefix: string = '', ancestors: string[] = []): Entry[] {
  const real = realpathSync(folder);
  if (ancestors.some((ancestor) => isInside(ancestor, real))) return [];
  return readdirSync(folder).flatMap((child): Entry[] => {
    // macOS decomposes accents in file names.
    const [path, name] = [join(folder, child), prefix + child.normalize('NFC')];
    if (CLUTTER.has(child)) return [];
    if (isFolder(path)) return entriesIn(path, `${name}/`, [...ancestors, real]);
    return isFile(path) ? [{ name, path }] : [];
  });
}

/** Where two folders have a file of one name, the later wins, as a variant's sources do. */
function jarOf(folders: string[], place: Place): PlainSource | undefined {
  const byName = new Map(folders.flatMap((folder) => entriesIn(folder)).map((entry) => [entry.name, entry]));
  const entries = [...byName.keys()].sort().flatMap((name) => byName.get(name) ?? []);
  if (entries.length > JAR_LIMITS.files || sum(entries.map(({ path }) => statSync(path).size)) > JAR_LIMITS.bytes) {
    throw refusal({
      code: 'content-too-large',
      message: `${folders.join(', ')} holds more than ${JAR_LIMITS.files} files or 2 GiB, which is too much to zip here.`,
      place,
      fix: 'Have the build make the jar, and name that.',
    });
  }
  return entries.length > 0 ? { kind: 'jar', entries } : undefined;
}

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

function automatic(
  key: 'sources' | 'docs',
  classifier: string,
  mainFile: string,
  request: ContentRequest,
): PlainSource | undefined {
  const built = builtJar(classifier, mainFile, request);
  if (built) return { kind: 'file', path: built };
  const { folder, variant, modulePlace } = request;
  if (key === 'docs')
    return jarOf(
      DOCS_FOLDERS.map((docs) => join(folder, docs))
        .filter(isFolder)
        .slice(0, 1),
      modulePlace,
    );
  const sourceSets = ['main', ...(variant === undefined ? [] : [variant])];
  const folders = sourceSets.flatMap((set) => LANGUAGES.map((language) => join(folder, 'src', set, language)));
  return jarOf(folders.filter(isFolder), modulePlace);
}

async function stated(setting: string, request: ContentRequest, place: Place): Promise<PlainSource> {
  const path = resolvePath(setting, request.folder, request.context.home);
  if (!isFolder(path)) return { kind: 'file', path: await statedFile(setting, request, place) };
  const jar = jarOf([path], place);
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
): Promise<ContentFile | undefined> {
  const classifier = key === 'docs' ? 'javadoc' : 'sources';
  const [setting = 'auto', place] = [request.content[key], request.placeOf(key)];
  let source: PlainSource | undefined;
  if (setting === 'empty') source = { kind: 'jar', entries: [] };
  else if (setting === 'placeholder') {
    const built = mainFile && builtJar(classifier, mainFile, request);
    source = built ? { kind: 'file', path: built } : { kind: 'jar', entries: [] };
  } else if (setting === 'auto')
    source = mainFile === undefined ? undefined : automatic(key, classifier, mainFile, request);
  else if (setting !== 'none') source = await stated(setting, request, place ?? request.modulePlace);
  return source && { classifier, extension: 'jar', source, place };
}
