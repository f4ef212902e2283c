/** Words by which a merged pull request closes an issue. */
const CLOSING = String.raw`\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):? +(?:[\w./-]*[#!]\d+|https?:[^\s\x60]+)`;
const SPECIAL = new RegExp(String.raw`\x60[^\x60]+\x60|[\\\x60*_<>[\]&~$]|(?<!\w)@[\w/-]+|${CLOSING}`, 'gi');

/**
 * Escapes a commit's subject, so that `List<T>` is no HTML, `@Inject` notifies no user and `fixes #1` closes no issue.
 * Inline code stays.
 */
export function markdownSubject(line: string): string {
  return line
    .replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ')
    .trim()
    .replace(SPECIAL, (found) => {
      if (found.length === 1) return `\\${found}`;
      return found.startsWith('`') ? found : `\`${found}\``;
    })
    .replace(/^(?=[#+-])|(?<=^\d+)(?=[.)] )/, '\\');
}
