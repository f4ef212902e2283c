import type { Diagnostics } from '../../core/diagnostics.js';
import { entriesOf, isMap, leavesOf, type Tree, type TreeMap, textAt } from '../tree.js';

export type SameEntry = (a: TreeMap, b: TreeMap) => boolean;

function sameIdOrName(a: TreeMap, b: TreeMap): boolean {
  const field = a.id && b.id ? 'id' : 'name';
  return field in a && textAt(a, field) === textAt(b, field);
}

function dependencyKey(entry: TreeMap): string {
  const type = textAt(entry, 'type') ?? (textAt(entry, 'scope') === 'import' ? 'pom' : 'jar');
  return [
    type,
    ...['module', 'library', 'group', 'artifactId', 'classifier'].map((field) => textAt(entry, field)),
  ].join(':');
}

const sameDependency: SameEntry = (a, b) => dependencyKey(a) === dependencyKey(b);

export const sameSpec: SameEntry = (a, b) =>
  textAt(a, 'type') === textAt(b, 'type') && textAt(a, 'name') === textAt(b, 'name');

/** The lists that merge entry by entry, and how their entries are told apart. */
export const KEYED_LISTS: ReadonlyMap<string, SameEntry> = new Map([
  ['licenses', sameIdOrName],
  ['developers', sameIdOrName],
  ['contributors', sameIdOrName],
  ['dependencies', sameDependency],
  ['dependencyManagement', sameDependency],
  ['specs', sameSpec],
]);

/** Two entries with one key in a single list would hide each other. */
export function reportRepeatedEntries(tree: Tree, diagnostics: Diagnostics): void {
  for (const [key, value] of isMap(tree) || Array.isArray(tree) ? Object.entries(tree) : []) {
    reportRepeatedEntries(value, diagnostics);
    const same = KEYED_LISTS.get(key);
    const entries = same ? entriesOf(value) : [];
    entries.forEach((entry, index) => {
      const first = entries.find((other, otherIndex) => otherIndex < index && same?.(other, entry));
      if (!first) return;
      diagnostics.error({
        code: 'entry-duplicate',
        message: `"${key}" has this entry twice; first on line ${leavesOf(first)[0]?.[1].origin.line}.`,
        place: leavesOf(entry)[0]?.[1].origin,
        fix: key === 'specs' ? 'Give each spec of one type its own "name".' : 'Join the two entries.',
      });
    });
  }
}
