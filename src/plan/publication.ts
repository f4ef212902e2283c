import { basename } from 'node:path';
import { buildFileIn } from '../config/project/build-modules.js';
import { isMap, leafAt, originsOf, problemsIn, type TreeMap, toData } from '../config/tree.js';
import type { DefaultSpec, EffectivePom } from '../config/types.js';
import { declaredFiles } from '../content/declared.js';
import type { ContentFile } from '../content/types.js';
import type { Context } from '../core/context.js';
import { error } from '../core/diagnostics.js';
import { type Coordinates, filePath, isSnapshot } from '../formats/coordinates.js';
import type { PluginPrefix } from '../formats/maven-metadata.js';
import { writePom } from '../formats/pom.js';
import type { Description } from './describe.js';
import { publishedPom } from './published-pom.js';
import type { Publication, SigningRequest } from './types.js';

/** A POM must never silently lack the dependencies of the build beside it. */
function requireDependencies({ module, tree, content }: Description, { diagnostics }: Context): void {
  const buildFile = buildFileIn(module.folder);
  const isDeclared = content.content.artifact !== undefined || content.content.from === 'none';
  if (!buildFile || (isDeclared && tree.dependencies)) return;
  diagnostics.error({
    code: 'dependencies-unstated',
    message: `The POM of ${module.path === '.' ? 'this project' : module.path} would lack the dependencies of its ${basename(buildFile)}.`,
    place: content.placeOf('from') ?? content.placeOf('artifact') ?? content.modulePlace,
    fix: `${isDeclared ? 'List' : 'Set "content: {from: none}" and list'} them under "dependencies"; write "dependencies: []" if there are none.`,
  });
}

export function signingRequest(spec: TreeMap, version: string): SigningRequest | undefined {
  const { signing } = spec;
  const settings = toData<SigningRequest['settings']>(isMap(signing) ? signing : {});
  if (leafAt(signing)?.value === false || (isSnapshot(version) && !settings.snapshots)) return undefined;
  const isRequired =
    leafAt(signing)?.value === true ||
    Object.keys(settings).some((key) => ['key', 'keyFile', 'keyId', 'password', 'useGpg'].includes(key));
  return { settings, isRequired, origins: originsOf({ signing: signing ?? {} }), unresolved: problemsIn(signing) };
}

async function mavenPluginOf(
  pom: EffectivePom,
  files: ContentFile[],
  context: Context,
): Promise<PluginPrefix | undefined> {
  const source = files.find(({ classifier, extension }) => !classifier && extension === 'jar')?.source;
  if (pom.packaging !== 'maven-plugin' || source?.kind !== 'file') return undefined;
  const { readMavenPlugin } = await import('../content/maven-plugin.js');
  const plugin = await context.diagnostics.collect(() => readMavenPlugin(source.path));
  return plugin && { name: plugin.name ?? pom.name, prefix: plugin.prefix, artifactId: String(pom.artifactId) };
}

/** None if the module lacks its coordinates; that and every other fault is reported. */
export async function planPublication(description: Description, context: Context): Promise<Publication | undefined> {
  const described = publishedPom(description, context);
  const { spec = {}, tree } = description;
  const { group, artifactId, version, packaging = 'jar' } = described.pom;
  const unresolved = problemsIn([tree.content ?? {}, tree.version ?? {}]);
  context.diagnostics.add(...unresolved.map(error));
  requireDependencies(description, context);
  const content = unresolved.length > 0 ? [] : await declaredFiles(packaging, description.content);
  if (group === undefined || artifactId === undefined || version === undefined) return undefined;

  const coordinates: Coordinates = { group, artifactId, version };
  const pomFile: ContentFile = { extension: 'pom', source: { kind: 'text', text: writePom(described.pom) } };
  return {
    ...described,
    coordinates,
    files: [...content, pomFile].map((file) => ({ ...file, path: filePath(coordinates, file) })),
    checksums: [...new Set(toData<DefaultSpec>(spec).checksums ?? (['md5', 'sha1'] as const))],
    signing: signingRequest(spec, version),
    mavenPlugin: await mavenPluginOf(described.pom, content, context),
  };
}
