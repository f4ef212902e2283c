import { shortId } from '../../git/git.js';
import { type Commit, subjectOf } from '../../git/history.js';
import { releaseTypeOf } from '../../git/release-type.js';

const HEADINGS = ['Breaking changes', 'Features', 'Fixes', 'Other changes'] as const;

function headingOf({ message }: Commit): (typeof HEADINGS)[number] {
  const type = releaseTypeOf(message);
  if (type === 'patch') return /^fix(\(.*?\))?: /.test(message) ? 'Fixes' : 'Other changes';
  return type === 'major' ? 'Breaking changes' : 'Features';
}

/** A subject is text: `List<T>` is no HTML, and `@Inject` calls no user. What is marked as code stays so. */
const asText = (subject: string): string =>
  subject.replace(/`[^`]+`|[\\`*_<>[\]]|(?<!\w)@[\w-]+/g, (found) => {
    if (found.length === 1) return `\\${found}`;
    return found.startsWith('@') ? `\`${found}\`` : found;
  });

function lineOf(commit: Commit): string {
  const [, scope, text] = /^(?:feat|feature|fix|\w+(?=[(!]))(?:\((.*?)\))?!?: (.+)/.exec(subjectOf(commit)) ?? [];
  return `- ${scope ? `**${asText(scope)}:** ` : ''}${asText(text ?? subjectOf(commit))} (${shortId(commit.id)})`;
}

/** Markdown, oldest first within each group. Merges say nothing of their own. */
export function notesFromCommits(commits: Commit[]): string {
  const listed = commits.filter(({ parents }) => parents.length < 2).reverse();
  const sections = HEADINGS.flatMap((heading) => {
    const lines = listed.filter((commit) => headingOf(commit) === heading).map(lineOf);
    return lines.length > 0 ? [`## ${heading}\n\n${lines.join('\n')}`] : [];
  });
  return sections.join('\n\n');
}
