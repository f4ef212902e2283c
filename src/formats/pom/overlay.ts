import { cached } from '../../core/collections.js';
import type { PomOverrides } from '../../generated/pom.js';
import { contentOf, insertNode, nodesIn, readXmlDocument, textIn } from '../xml/document.js';
import type { XmlNode } from '../xml/writer.js';
import { pomElements } from './writer.js';

/**
 * How pom.yaml's values ("ours") meet the build's ("theirs"). `replace` overrides them, `fill` adds only what the build
 * lacks, and `remove` takes matching entries out.
 */
type Strength = 'replace' | 'fill' | 'remove';
type SameEntry = (theirs: XmlNode, ours: XmlNode) => boolean;

/**
 * How the entries of a list are matched. `same` is asked only of entries that share a key, which keeps long lists fast.
 */
interface KeyedList {
  keysOf(entry: XmlNode): string[];
  same: SameEntry;
}

export const POM_ORDER: readonly string[] = [
  ...['modelVersion', 'parent', 'groupId', 'artifactId', 'version', 'packaging', 'name', 'description', 'url'],
  ...['inceptionYear', 'organization', 'licenses', 'developers', 'contributors', 'mailingLists', 'scm'],
  ...[
    'issueManagement',
    'ciManagement',
    'distributionManagement',
    'properties',
    'dependencyManagement',
    'dependencies',
  ],
];

const share = (a: XmlNode, b: XmlNode, name: string): boolean =>
  textIn(a, name) !== undefined && textIn(a, name) === textIn(b, name);

const samePerson: SameEntry = (a, b) => share(a, b, textIn(a, 'id') && textIn(b, 'id') ? 'id' : 'name');

/** Builds spell the name of one licence in many ways, so the same URL is a match too. */
const sameLicense: SameEntry = (a, b) => {
  const page = (node: XmlNode): string | undefined =>
    textIn(node, 'url')?.replace(/^https?:\/\/|\.(txt|html)$|\/$/g, '');
  return share(a, b, 'name') || (page(a) !== undefined && page(a) === page(b));
};

function dependencyKey(node: XmlNode, expand: (text: string) => string): string {
  const parts = ['groupId', 'artifactId', 'classifier'].map((name) => textIn(node, name));
  // Gradle states no type for an aar.
  return expand([...parts, textIn(node, 'type')?.replace(/^(jar|aar)$/, '')].join(':'));
}

/** Lays `pom` over a build's `<project>`, in place. Whatever `pom` does not state stays. */
export function overlayPom(
  project: XmlNode,
  pom: PomOverrides,
  strength: Strength,
  expand: (text: string) => string,
): void {
  const people: KeyedList = {
    same: samePerson,
    keysOf: (node) => ['id', 'name'].flatMap((name) => textIn(node, name) ?? []),
  };
  const keyedLists = new Map<string, KeyedList>([
    ['developers', people],
    ['contributors', people],
    ['licenses', { same: sameLicense, keysOf: () => [''] }],
    ['dependencies', { same: () => true, keysOf: (node) => [dependencyKey(node, expand)] }],
  ]);

  function mergeEntries(theirs: XmlNode, ours: XmlNode, { same, keysOf }: KeyedList): void {
    const mayAdd = strength === 'replace' || nodesIn(theirs).length === 0;
    const byKey = new Map<string, XmlNode[]>();
    const addToIndex = (node: XmlNode): void => {
      for (const key of keysOf(node)) cached(byKey, key, () => []).push(node);
    };
    nodesIn(theirs).forEach(addToIndex);
    const [added, removed]: [XmlNode[], Set<XmlNode | string>] = [[], new Set()];
    for (const entry of nodesIn(ours)) {
      const candidates = keysOf(entry).flatMap((key) => byKey.get(key) ?? []);
      const match = candidates.find((candidate) => !removed.has(candidate) && same(candidate, entry));
      if (match && strength === 'remove') removed.add(match);
      else if (match) mergeNode(match, entry);
      else if (mayAdd && strength !== 'remove') {
        added.push(entry);
        addToIndex(entry);
      }
    }
    theirs.content = [...contentOf(theirs).filter((node) => !removed.has(node)), ...added];
  }

  function mergeNode(theirs: XmlNode, ours: XmlNode): void {
    const list = keyedLists.get(ours.name);
    const isWhole = typeof ours.content === 'string' || /^(roles|exclusions|mailingLists)$/.test(ours.name);
    if (list && !isWhole) mergeEntries(theirs, ours, list);
    else if (isWhole)
      theirs.content = strength === 'replace' || theirs.content.length === 0 ? ours.content : theirs.content;
    else for (const node of nodesIn(ours)) mergeChild(theirs, node);
  }

  function mergeChild(parent: XmlNode, ours: XmlNode): void {
    const [theirs] = nodesIn(parent, ours.name);
    if (theirs) mergeNode(theirs, ours);
    else if (strength !== 'remove') insertNode(parent, ours, parent === project ? POM_ORDER : []);
  }

  // The build's `modelVersion` stays, since it says how the rest is read.
  for (const node of pomElements(pom))
    if (typeof node === 'object' && node.name !== 'modelVersion') mergeChild(project, node);
  if (pom.extraXml === undefined) return;
  for (const extra of nodesIn(readXmlDocument(`<project>${pom.extraXml}</project>`).root)) {
    const [theirs] = nodesIn(project, extra.name);
    if (!theirs) insertNode(project, extra);
    else if (strength === 'replace')
      project.content = contentOf(project).map((node) => (node === theirs ? extra : node));
  }
}
