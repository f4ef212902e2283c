import { cached } from '../../core/collections.js';
import type { Diagnostics } from '../../core/diagnostics.js';
import { entriesOf, isMap, leavesOf, type Tree, type TreeMap, textAt } from '../tree.js';

/**
 * Says which entries are the same: one entry matches another if one of its `lookUp` keys is among the other's `index`
 * keys.
 */
export type Identity = (entry: TreeMap) => { index: string[]; lookUp: string[] };

/** Two entries are the same by their ids if both have one, else by their names. */
const byIdOrName: Identity = (entry) => {
  const [id, name] = [textAt(entry, 'id'), textAt(entry, 'name')];
  const idKeys = id === undefined ? [] : [`id ${id}`];
  if (name === undefined) return { index: idKeys, lookUp: idKeys };
  const [named, namedWithoutId] = [`name ${name}`, `only ${name}`];
  return id === undefined
    ? { index: [named, namedWithoutId], lookUp: [named] }
    : { index: [...idKeys, named], lookUp: [...idKeys, namedWithoutId] };
};

const byId: Identity = (entry) => {
  const keys = [textAt(entry, 'id') ?? []].flat();
  return { index: keys, lookUp: keys };
};

const byKey =
  (keyOf: (entry: TreeMap) => string): Identity =>
  (entry) => {
    const keys = [keyOf(entry)];
    return { index: keys, lookUp: keys };
  };

function dependencyKey(entry: TreeMap): string {
  const type = textAt(entry, 'type') ?? (textAt(entry, 'scope') === 'import' ? 'pom' : 'jar');
  return [
    type,
    ...['module', 'library', 'group', 'artifactId', 'classifier'].map((field) => textAt(entry, field)),
  ].join(':');
}

const specKey = (spec: TreeMap): string => JSON.stringify([textAt(spec, 'type'), textAt(spec, 'name')]);

export const sameSpec = (a: TreeMap, b: TreeMap): boolean => specKey(a) === specKey(b);

/** The lists that merge entry by entry, and how their entries are told apart. */
export const KEYED_LISTS: ReadonlyMap<string, Identity> = new Map([
  ['licenses', byIdOrName],
  ['developers', byIdOrName],
  ['contributors', byIdOrName],
  ['dependencies', byKey(dependencyKey)],
  ['dependencyManagement', byKey(dependencyKey)],
  ['specs', byKey(specKey)],
  ['accept', byId],
]);

/** Finds the matching entry of a list in constant time, and remembers which entries have been taken. */
export class EntryIndex {
  /** The positions under each key, in falling order so that `pop` takes the first. */
  readonly #positions = new Map<string, number[]>();
  readonly #taken = new Set<number>();

  constructor(
    private readonly entries: readonly TreeMap[],
    private readonly identity: Identity,
  ) {
    for (const [position, entry] of [...entries.entries()].reverse()) {
      for (const key of identity(entry).index) cached(this.#positions, key, () => []).push(position);
    }
  }

  /** The position of the first matching entry that has not been taken, or infinity if there is none. */
  positionOf(entry: TreeMap): number {
    const firstUnder = (key: string): number => {
      const positions = this.#positions.get(key) ?? [];
      while (this.#taken.has(positions.at(-1) ?? -1)) positions.pop();
      return positions.at(-1) ?? Number.POSITIVE_INFINITY;
    };
    return Math.min(...this.identity(entry).lookUp.map(firstUnder));
  }

  take(entry: TreeMap): TreeMap | undefined {
    const position = this.positionOf(entry);
    this.#taken.add(position);
    return this.entries[position];
  }

  get rest(): TreeMap[] {
    return this.entries.filter((_, position) => !this.#taken.has(position));
  }
}

/** Reports a list that has the same entry twice, since the merge would hide one of them. */
export function reportRepeatedEntries(tree: Tree, diagnostics: Diagnostics): void {
  for (const [key, value] of isMap(tree) || Array.isArray(tree) ? Object.entries(tree) : []) {
    reportRepeatedEntries(value, diagnostics);
    const identity = KEYED_LISTS.get(key);
    if (!identity) continue;
    const entries = entriesOf(value);
    const index = new EntryIndex(entries, identity);
    entries.forEach((entry) => {
      const first = entries[index.positionOf(entry)];
      if (!first || first === entry) return;
      diagnostics.error({
        code: 'entry-duplicate',
        message: `"${key}" has this entry twice; first on line ${leavesOf(first)[0]?.[1].origin.line}.`,
        place: leavesOf(entry)[0]?.[1].origin,
        fix: key === 'specs' ? 'Give each spec of one type its own "name".' : 'Join the two entries.',
      });
    });
  }
}
