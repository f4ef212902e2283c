import deepmerge from 'deepmerge';
import { groupBy } from '../../core/collections.js';
import { entriesOf, isMap, Leaf, leafAt, type Tree, type TreeMap, textAt, without } from '../tree.js';
import { EntryIndex, type Identity, KEYED_LISTS } from './keyed-lists.js';

/** Keys that exclude each other. A layer that gives one of them removes the others that it inherits. */
const ALTERNATIVES = new Map([
  ['signing', ['key', 'keyFile', 'useGpg']],
  ['auth', ['password', 'token', 'header', 'serverId', 'command']],
]);

const isRemoval = (entry: TreeMap): boolean => leafAt(entry, 'remove')?.value === true;

function mergeKeyedLists(weaker: Tree, stronger: Tree, identity: Identity): Tree[] {
  const index = new EntryIndex(entriesOf(weaker), identity);
  const merged = entriesOf(stronger).map((entry) => {
    const inherited = index.take(entry) ?? {};
    // An entry that was removed passes nothing on to one that brings it back.
    return isRemoval(inherited) ? entry : merge(inherited, entry);
  });
  return [...merged, ...index.rest];
}

function union(weaker: Tree, stronger: Tree): Tree[] {
  return groupBy([stronger, weaker].flat(), (item) => String(textAt(item))).map(([first]) => first);
}

function mergeAlternatives(weaker: TreeMap, stronger: TreeMap, alternatives: string[]): TreeMap {
  const chooses = alternatives.some((key) => key in stronger && leafAt(stronger, key)?.value !== false);
  const others = chooses ? alternatives.filter((key) => !(key in stronger)) : [];
  return mergeMaps(without(weaker, others), stronger);
}

function mergeValues(key: string, weaker: Tree, stronger: Tree): Tree {
  if (isMap(weaker) && isMap(stronger)) {
    const alternatives = ALTERNATIVES.get(key);
    return alternatives ? mergeAlternatives(weaker, stronger, alternatives) : mergeMaps(weaker, stronger);
  }
  if (!Array.isArray(stronger)) return stronger;
  const identity = KEYED_LISTS.get(key);
  if (identity) return mergeKeyedLists(weaker, stronger, identity);
  return key === 'tags' ? union(weaker, stronger) : stronger;
}

const OPTIONS: deepmerge.Options = {
  // Nothing changes a tree once it is read, so merged trees can share their parts.
  clone: false,
  isMergeableObject: (value) => !(value instanceof Leaf),
  customMerge: (key) => (weaker: Tree, stronger: Tree) => mergeValues(key, weaker, stronger),
};

function mergeMaps(weaker: TreeMap, stronger: TreeMap): TreeMap {
  // deepmerge drops a key that its target inherits, but `constructor` is a valid name for a property.
  return deepmerge<TreeMap>(Object.assign(Object.create(null), weaker), stronger, OPTIONS);
}

/** Merges maps, weakest first. Entries marked `remove` stay in the result until `dropRemoved`. */
export function merge(...maps: (Tree | undefined)[]): TreeMap {
  return maps.filter(isMap).reduce(mergeMaps, {});
}

/** The entries of the map's own keyed lists that are marked `remove`, by list. */
export function removedEntries(map: TreeMap): TreeMap {
  const lists = [...KEYED_LISTS.keys()].map((key) => [key, entriesOf(map[key]).filter(isRemoval)] as const);
  return Object.fromEntries(lists.filter(([, entries]) => entries.length > 0));
}

/** Takes the removed entries out of the map's own keyed lists. */
export function dropRemoved(map: TreeMap): TreeMap {
  const lists = [...KEYED_LISTS.keys()].filter((key) => key in map);
  const kept = (key: string): Tree[] =>
    entriesOf(map[key]).flatMap((entry) => (isRemoval(entry) ? [] : [without(entry, ['remove'])]));
  return { ...map, ...Object.fromEntries(lists.map((key) => [key, kept(key)])) };
}
