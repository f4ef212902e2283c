import type { Bump, Change, ModuleDiff } from './change.js';

/** What `deployer diff` finds. */
export interface Comparison {
  /** False if the step of a version is smaller than its changes need. */
  ok: boolean;
  /** The least step that the changes need. Before 1.0 a break needs `minor`. */
  requiredBump: Bump;
  modules: ModuleDiff[];
}

const TITLES = [
  'Breaks compiled code',
  'Breaks source code',
  'May break users',
  'Accepted',
  'New API',
  'Other changes',
] as const;

function titleOf({ accepted, breaks, warning, level }: Change): (typeof TITLES)[number] {
  if (accepted !== undefined) return 'Accepted';
  if (breaks !== 'none') return breaks === 'binary' ? 'Breaks compiled code' : 'Breaks source code';
  if (warning !== undefined) return 'May break users';
  return level === 'minor' ? 'New API' : 'Other changes';
}

/** A module's changes as a report groups them, the gravest first. */
export const sectionsOf = ({ changes }: ModuleDiff): { title: string; changes: Change[]; isBreak: boolean }[] =>
  TITLES.map((title) => ({
    title,
    changes: changes.filter((change) => titleOf(change) === title),
    isBreak: title.startsWith('Breaks'),
  })).filter((section) => section.changes.length > 0);

export function verdictOf({ ok, requiredBump, modules }: Comparison): string {
  if (modules.every(({ status }) => status === 'new')) return 'There is no earlier release to compare with.';
  if (requiredBump === 'none') return 'Nothing has changed.';
  return `The changes need a ${requiredBump} version${ok ? '.' : ', and this version is a smaller step.'}`;
}
