/** Words by which a merged pull request closes an issue. */
const CLOSING = String.raw`\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):? +(?:[\w./-]*[#!]\d+|https?:[^\s\x60]+)`;
const SPECIAL = new RegExp(String.raw`\x60[^\x60]+\x60|[\\\x60*_<>[\]&~$]|(?<!\w)@[\w/-]+|${CLOSING}`, 'gi');

/** A commit's subject as it reads: `List<T>` is no HTML, and `@Inject` calls no user. What is marked as code stays so. */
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
