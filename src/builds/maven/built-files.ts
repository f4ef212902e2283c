import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { textAt } from '../../config/tree.js';
import { readXmlFile } from '../../config/xml-file.js';
import type { ContentRequest } from '../../content/request.js';
import { hasOtherVersion, staleProblem } from '../../content/stated-file.js';
import type { ContentFile } from '../../content/types.js';
import { type Problem, refusal } from '../../core/diagnostics.js';
import { displayPath, findFile, isFile, isFolder } from '../../core/paths.js';
import { readSmallFile } from '../../core/read-file.js';
import { type Coordinates, isCompanion, kindOf, mainExtension } from '../../formats/maven/coordinates.js';
import { expandProperties } from '../../formats/pom/properties.js';
import { childText, decodeXml } from '../../formats/xml/reader.js';
import { type Built, type BuiltPublication, nothingBuilt } from '../built.js';
import { MavenProject } from './pom-file.js';

/** The properties that Maven allows in a version. A consumer cannot know the values that they were built with. */
const CI_FRIENDLY = /\$\{(?:revision|sha1|changelist)\}/g;

/** Plugins that deploy another POM in place of pom.xml, and where they leave it. */
const REPLACED_POMS = [
  ['maven-shade-plugin', ['dependency-reduced-pom.xml', 'target/dependency-reduced-pom.xml']],
  ['flatten-maven-plugin', ['.flattened-pom.xml', 'target/.flattened-pom.xml']],
] as const;

function deployedPom(
  project: MavenProject,
  folder: string,
  version: string,
): Pick<BuiltPublication, 'pomFile' | 'pomText'> {
  const replacements = REPLACED_POMS.flatMap(([plugin, names]) =>
    project.usesPlugin(plugin) ? (findFile(folder, names) ?? []) : [],
  );
  const pomFile = replacements[0] ?? project.file;
  const text = decodeXml(readSmallFile(pomFile));
  const written = project.written('version') ?? '';
  if (text.search(CI_FRIENDLY) < 0) return { pomFile };
  const withVersion = written.search(CI_FRIENDLY) < 0 ? text : text.replaceAll(written, () => version);
  return {
    pomFile,
    pomText: withVersion.replace(CI_FRIENDLY, (reference) => expandProperties(reference, project.properties)),
  };
}

function outputOf(
  project: MavenProject,
  folder: string,
  { group, artifactId, version }: Coordinates,
): { folder: string; stem: string } {
  const coordinates = Object.entries({ groupId: group, artifactId, version, basedir: folder });
  const builtIn = coordinates.flatMap(([name, value]) => [
    [name, value],
    [`project.${name}`, value],
  ]);
  const expand = (text: string): string =>
    expandProperties(text, { ...project.properties, ...Object.fromEntries(builtIn) });
  return {
    folder: resolve(folder, expand(project.inherited('build', 'directory') ?? 'target')),
    stem: expand(project.inherited('build', 'finalName') ?? `${artifactId}-${version}`),
  };
}

function missingProblem(expected: string, others: string[], request: ContentRequest): Problem {
  const stale = others.filter((file) => hasOtherVersion(file, request));
  const fix = 'Build it with "mvn package", with the profiles that attach sources and javadoc.';
  if (stale.length > 0) return staleProblem(stale, request, request.modulePlace);
  return {
    code: 'content-missing',
    message: `Maven has not built ${displayPath(expected, request.context)}.`,
    place: request.modulePlace,
    fix,
  };
}

/** The main file, and the attached ones: those that are named after it and have a classifier. */
function builtFiles(
  project: MavenProject,
  made: Coordinates,
  request: ContentRequest,
): Pick<BuiltPublication, 'files' | 'problems'> {
  const { folder, stem } = outputOf(project, request.folder, made);
  const extension = mainExtension(
    expandProperties(childText(readXmlFile(project.file), 'packaging') ?? 'jar', project.properties),
  );
  const all = (isFolder(folder) ? readdirSync(folder).sort() : []).map((name) => join(folder, name)).filter(isFile);
  const files = all.flatMap((path): ContentFile[] => {
    const kind = kindOf(basename(path), stem);
    const isAttached = kind?.classifier !== undefined && !hasOtherVersion(path, request) && !isCompanion(path);
    const isMain = kind && kind.classifier === undefined && kind.extension === extension && extension !== 'pom';
    return kind && (isMain || isAttached) ? [{ ...kind, source: { kind: 'file', path } }] : [];
  });
  const lacksMain =
    extension !== 'pom' && request.content.artifact === undefined && files.every(({ classifier }) => classifier);
  return { files, problems: lacksMain ? [missingProblem(join(folder, `${stem}.${extension}`), all, request)] : [] };
}

/** What `mvn deploy` would send for one module, read from its pom.xml and what `mvn package` left. */
export function takeFromMaven(request: ContentRequest): Built {
  const file = join(request.folder, 'pom.xml');
  const place = request.placeOf('from') ?? request.modulePlace;
  if (!isFile(file)) {
    const message = `There is no ${displayPath(file, request.context)}.`;
    return nothingBuilt({ code: 'build-missing', message, place, fix: 'Correct "content.from".' });
  }
  const project = new MavenProject(file);
  const stated = project.coordinates;
  const [group, artifactId] = [textAt(stated, 'group'), textAt(stated, 'artifactId')];
  const isCiFriendly = (project.written('version') ?? '').search(CI_FRIENDLY) >= 0;
  const version = isCiFriendly ? request.version : textAt(stated, 'version');
  if (group === undefined || artifactId === undefined || version === undefined) {
    throw refusal({
      code: 'key-missing',
      message: 'The coordinates of this POM are missing, or use a property that it does not define.',
      place: { file },
      fix: 'Define the property; for ${revision}, pass the value that it was built with: --set version=1.4.0.',
    });
  }
  const coordinates = { group, artifactId, version };
  const made = { ...coordinates, version: request.version ?? version };
  const publication = { coordinates, properties: project.properties, ...deployedPom(project, request.folder, version) };
  return { base: coordinates, publications: [{ ...publication, ...builtFiles(project, made, request) }], problems: [] };
}
