import { dirname, join, resolve } from 'node:path';
import { Leaf, mapOf, type TreeMap } from '../../config/tree.js';
import { readXmlFile } from '../../config/xml-file.js';
import type { Place } from '../../core/diagnostics.js';
import { isFile } from '../../core/paths.js';
import { readSmallFile, readTextFile } from '../../core/read-file.js';
import { expandProperties } from '../../formats/pom/properties.js';
import { child, children, childText, decodeXml, type XmlElement } from '../../formats/xml/reader.js';

interface PomFile {
  file: string;
  root: XmlElement;
}

/** A reference from one POM to another names the file or its folder. */
export function pomAt(from: string, reference: string): string {
  const path = resolve(dirname(from), reference.replaceAll('\\', '/'));
  return isFile(path) ? path : join(path, 'pom.xml');
}

/** The POM and its parents in this checkout, nearest first. */
function lineageOf(file: string, seen: string[] = []): PomFile[] {
  if (seen.includes(file) || !isFile(file)) return [];
  const root = readXmlFile(file);
  const parent = child(root, 'parent');
  const parents = parent ? lineageOf(pomAt(file, childText(parent, 'relativePath') ?? '..'), [...seen, file]) : [];
  return [
    { file, root },
    ...(childText(parents[0]?.root, 'artifactId') === childText(parent, 'artifactId') ? parents : []),
  ];
}

function placeOf({ file }: PomFile, node: XmlElement): Place {
  return { file, line: decodeXml(readSmallFile(file)).slice(0, node.start).split('\n').length };
}

/** The `-Dname=value` options of .mvn/maven.config, which beat a POM's properties. */
function configuredProperties({ file }: PomFile): [string, Leaf][] {
  const config = join(dirname(file), '.mvn', 'maven.config');
  const lines = isFile(config) ? readTextFile(config).split('\n') : [];
  return lines.flatMap((line, index) =>
    [...line.matchAll(/(?:^|\s)-D([^=\s]+)=(\S*)/g)].map(([, name = '', value = '']): [string, Leaf] => [
      name,
      new Leaf(value, { file: config, line: index + 1 }),
    ]),
  );
}

/** A pom.xml as far as it can be understood without Maven: with what it inherits from the parents in this checkout. */
export class MavenProject {
  readonly #lineage: PomFile[];
  readonly #configured: Map<string, Leaf>;
  readonly properties: Record<string, string>;

  constructor(readonly file: string) {
    this.#lineage = lineageOf(file);
    const outermostFirst = this.#lineage.toReversed();
    this.#configured = new Map(outermostFirst.flatMap(configuredProperties));
    this.properties = Object.fromEntries([
      ...outermostFirst.flatMap(({ root }) =>
        children(child(root, 'properties')).map(({ name, text }) => [name, text.trim()]),
      ),
      ...[...this.#configured].map(([name, { value }]) => [name, String(value)]),
    ]);
  }

  get moduleFiles(): string[] {
    return children(child(this.#lineage[0]?.root, 'modules'), 'module').map(({ text }) =>
      pomAt(this.file, text.trim()),
    );
  }

  /** The modules that only a profile lists. */
  get profileModules(): { name: string; place: Place }[] {
    const [own, always] = [this.#lineage[0], this.moduleFiles];
    if (!own) return [];
    return children(child(own.root, 'profiles'), 'profile')
      .flatMap((profile) => children(child(profile, 'modules'), 'module'))
      .filter(({ text }) => !always.includes(pomAt(this.file, text.trim())))
      .map((node) => ({ name: node.text.trim(), place: placeOf(own, node) }));
  }

  /** The text at a path in the nearest POM that has one. */
  inherited(...path: string[]): string | undefined {
    return this.#lineage.map(({ root }) => childText(root, ...path)).find(Boolean);
  }

  usesPlugin(artifactId: string): boolean {
    return this.#lineage.some(({ root }) =>
      children(child(root, 'build', 'plugins')).some((plugin) => childText(plugin, 'artifactId') === artifactId),
    );
  }

  pluginSetting(artifactId: string, name: string): string | undefined {
    return this.#lineage
      .flatMap(({ root }, depth) =>
        [child(root, 'build', 'plugins'), child(root, 'build', 'pluginManagement', 'plugins')]
          .flatMap((list) => children(list))
          .filter((plugin) => childText(plugin, 'artifactId') === artifactId)
          .filter((plugin) => depth === 0 || childText(plugin, 'inherited') !== 'false'),
      )
      .map((plugin) => childText(plugin, 'configuration', name))
      .find(Boolean);
  }

  get skipsDeploy(): boolean {
    const skip = this.pluginSetting('maven-deploy-plugin', 'skip') ?? '${maven.deploy.skip}';
    return expandProperties(skip, this.properties) === 'true';
  }

  /** A coordinate as it is written, perhaps with `${revision}` in it. */
  written(name: 'groupId' | 'artifactId' | 'version'): string | undefined {
    return this.#coordinateNode(name)?.text.trim();
  }

  /** `group`, `artifactId` and `version`, each at the line that states it. One that needs `-D` is left out. */
  get coordinates(): TreeMap {
    return mapOf({
      group: this.#leaf('groupId'),
      artifactId: this.#leaf('artifactId'),
      version: this.#leaf('version'),
    });
  }

  #coordinateNode(name: string): XmlElement | undefined {
    const root = this.#lineage[0]?.root;
    return child(root, name) ?? (name === 'artifactId' ? undefined : child(root, 'parent', name));
  }

  #leaf(name: string): Leaf | undefined {
    const [own, node] = [this.#lineage[0], this.#coordinateNode(name)];
    const value = expandProperties(node?.text.trim() ?? '', this.properties);
    if (!own || !node || value === '' || value.includes('${')) return undefined;
    const property = /^\$\{([^{}]+)\}$/.exec(node.text.trim())?.[1];
    return new Leaf(value, (property && this.#placeOfProperty(property)) || placeOf(own, node));
  }

  #placeOfProperty(name: string): Place | undefined {
    const stating = this.#lineage.find(({ root }) => child(root, 'properties', name));
    const node = child(stating?.root, 'properties', name);
    return this.#configured.get(name)?.origin ?? (stating && node && placeOf(stating, node));
  }
}
