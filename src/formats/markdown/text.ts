/** Words by which a merged pull request closes an issue. */
const CLOSING = String.raw`\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):? +(?:[\w./-]*[#!]\d+|https?:[^\s\x60]+)`;
const SPECIAL = new RegExp(String.raw`\x60[^\x60]+\x60|[\\\x60*_<>[\]&~$]|(?<!\w)@[\w/-]+|${CLOSING}`, 'gi');

/** One line that renders as it reads: `List<T>` is no HTML, and `@Inject` calls no user. What is marked as code stays so. */
export function asText(line: string): string {
  return line
    .replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')
    .trim()
    .replace(SPECIAL, (found) => {
      if (found.length === 1) return `\\${found}`;
      return found.startsWith('`') ? found : `\`${found}\``;
    })
    .replace(/^(?=[#+-])|(?<=^\d+)(?=[.)] )/, '\\');
}

/** A code block that nothing in the text can end. */
export function asBlock(text: string, language: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}
