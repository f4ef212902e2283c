import { distance } from 'fastest-levenshtein';

const MAX_LISTED = 50;

/** Finds the candidate that `word` is most likely a typo of. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.slice(0, 100).toLowerCase();
  let best: string | undefined;
  let limit = Math.max(2, Math.floor(typed.length / 4)) + 1;
  for (const candidate of candidates) {
    const edits = distance(typed, candidate.toLowerCase());
    if (edits < limit && edits < candidate.length) [best, limit] = [candidate, edits];
  }
  return best;
}

/** Writes the fix for an unknown word: it suggests the closest candidate, if one is close, and lists them all. */
export function chooseFrom(word: string, candidates: readonly string[], noun: string): string {
  if (candidates.length === 0) return `There are no ${noun}.`;
  const likely = closest(word, candidates);
  const more = candidates.length > MAX_LISTED ? ` and ${candidates.length - MAX_LISTED} more` : '';
  const known = `Known ${noun}: ${candidates.slice(0, MAX_LISTED).join(', ')}${more}.`;
  return likely === undefined ? known : `Did you mean "${likely}"? ${known}`;
}
