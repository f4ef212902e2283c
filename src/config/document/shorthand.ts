import { isMap, Leaf, mapOf, type Tree, type TreeMap } from '../tree.js';

/** A colon inside an unexpanded `${…}` separates nothing. */
const splitAtColons = (text: string): string[] => text.split(/:(?![^{]*\})/);

function partsOf(leaf: Leaf, parts: Record<string, string | undefined>): TreeMap {
  return mapOf(
    Object.fromEntries(Object.entries(parts).map(([key, text]) => [key, text ? leaf.with(text) : undefined])),
  );
}

function dependency(leaf: Leaf): TreeMap {
  if (!String(leaf.value).includes(':')) return { library: leaf };
  const [notation = '', type] = String(leaf.value).split('@');
  const [group, artifactId, version, classifier] = splitAtColons(notation);
  return partsOf(leaf, { group, artifactId, version, classifier, type });
}

function exclusion(leaf: Leaf): TreeMap {
  const [group, artifactId] = splitAtColons(String(leaf.value));
  return partsOf(leaf, { group, artifactId });
}

const EXPANDERS = new Map<string, (leaf: Leaf) => TreeMap>([
  ['licenses', (name) => ({ name })],
  ['dependencies', dependency],
  ['dependencyManagement', dependency],
  ['exclusions', exclusion],
]);

/** Writes one-line list entries out as maps, so that they merge field by field. */
export function expandShorthands<T extends Tree>(tree: T, key: string = ''): T {
  if (Array.isArray(tree)) {
    const expand = EXPANDERS.get(key);
    return tree.map((item) => (item instanceof Leaf && expand ? expand(item) : expandShorthands(item))) as T;
  }
  if (!isMap(tree)) return tree;
  return Object.fromEntries(Object.entries(tree).map(([name, value]) => [name, expandShorthands(value, name)])) as T;
}
