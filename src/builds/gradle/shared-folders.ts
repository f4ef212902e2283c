import { groupBy, unique } from '../../core/collections.js';
import type { AnsweredProject } from '../answer.js';

function withPublicationsOf(first: AnsweredProject, other: AnsweredProject): AnsweredProject {
  const taken = first.publications.map(({ name }) => name);
  const rename = (name: string): string => (taken.includes(name) ? `${other.name}:${name}` : name);
  const selected = Object.entries(first.selected ?? {}).map(([id, names]): [string, string[]] => [
    id,
    [...names, ...(other.selected?.[id] ?? []).map(rename)],
  ]);
  return {
    ...first,
    publications: [...first.publications, ...other.publications.map((each) => ({ ...each, name: rename(each.name) }))],
    selected: Object.fromEntries(selected),
    components: unique([...(first.components ?? []), ...(other.components ?? [])]),
    resolved: { ...other.resolved, ...first.resolved },
  };
}

/** A module is a folder, and Gradle lets projects share one. Such projects become one, with all their publications. */
export function onePerFolder(projects: readonly AnsweredProject[]): AnsweredProject[] {
  return groupBy(projects, ({ folder }) => folder).map((sharing) =>
    sharing
      .toSorted((a, b) => Number(b.publications.length > 0) - Number(a.publications.length > 0))
      .reduce(withPublicationsOf),
  );
}
