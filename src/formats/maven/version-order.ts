type Part = bigint | string;

const partsOf = (version: string): Part[] =>
  (version.match(/\d+|[^\d._+-]+/g) ?? []).map((part) => (/^\d/.test(part) ? BigInt(part) : part));

function compare<T>(a: T, b: T): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

/** Compares two parts of which at least one is a number. A number is higher than any word. */
function compareWithNumber(a: Part, b: Part): number {
  if (typeof a === typeof b) return compare(a, b);
  return typeof a === 'bigint' ? 1 : -1;
}

const GRADLE_WORDS = new Map(Object.entries({ dev: -1, rc: 1, snapshot: 2, final: 3, ga: 4, release: 5, sp: 6 }));

function compareGradleParts(a: Part | undefined, b: Part | undefined): number {
  // A further number raises a version, and a further word lowers it.
  if (a === undefined) return typeof b === 'bigint' ? -1 : 1;
  if (b === undefined) return typeof a === 'bigint' ? 1 : -1;
  if (typeof a === 'bigint' || typeof b === 'bigint') return compareWithNumber(a, b);
  const rank = (word: string): number => GRADLE_WORDS.get(word.toLowerCase()) ?? 0;
  return rank(a) === 0 && rank(b) === 0 ? compare(a, b) : compare(rank(a), rank(b));
}

function compareParts(a: Part[], b: Part[], comparePart: (a: Part | undefined, b: Part | undefined) => number): number {
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const order = comparePart(a[index], b[index]);
    if (order !== 0) return order;
  }
  return 0;
}

export const compareAsGradle = (a: string, b: string): number =>
  compareParts(partsOf(a), partsOf(b), compareGradleParts);

const MAVEN_WORDS = ['alpha', 'beta', 'milestone', 'rc', 'snapshot', '', 'sp'];
const MAVEN_ALIASES = new Map(Object.entries({ cr: 'rc', ga: '', final: '', release: '' }));
const ABBREVIATIONS: Record<string, string> = { a: 'alpha', b: 'beta', m: 'milestone' };

/** Zeros before a word or the end count for nothing: `1.0.0-rc1` is `1-rc1`. */
function mavenParts(version: string): Part[] {
  const spelledOut = version
    .toLowerCase()
    .replace(/(?<![a-z])[abm](?=\d)/g, (letter) => ABBREVIATIONS[letter] ?? letter);
  const parts = partsOf(spelledOut.replace(/([._-]0+)+(?=[._-]?[a-z]|$)/g, ''));
  return parts.map((part) => (typeof part === 'string' ? (MAVEN_ALIASES.get(part) ?? part) : part));
}

function compareMavenParts(first: Part | undefined, second: Part | undefined): number {
  const padding = typeof (first ?? second) === 'bigint' ? 0n : '';
  const [a, b] = [first ?? padding, second ?? padding];
  if (typeof a === 'bigint' || typeof b === 'bigint') return compareWithNumber(a, b);
  const rank = (word: string): number => (MAVEN_WORDS.includes(word) ? MAVEN_WORDS.indexOf(word) : MAVEN_WORDS.length);
  return compare(rank(a), rank(b)) || compare(a, b);
}

export const compareAsMaven = (a: string, b: string): number =>
  compareParts(mavenParts(a), mavenParts(b), compareMavenParts);
