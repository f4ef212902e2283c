/** The values of a pattern's tokens. `undefined` means that the token is known, but not set. */
export type TokenValues = Readonly<Record<string, string | undefined>>;

const TOKEN = /\[([^[\]]*)\]/g;
const OPTIONAL_PART = /\(([^()]*)\)/g;

export const tokensOf = (pattern: string): string[] => Array.from(pattern.matchAll(TOKEN), ([, name = '']) => name);

/** What is wrong with a pattern's brackets and parentheses, if anything. */
export function syntaxFault(pattern: string): string | undefined {
  if (/[[\]]/.test(pattern.replace(TOKEN, ''))) return 'a bracket without its partner';
  if (/[()]/.test(pattern.replace(OPTIONAL_PART, ''))) return 'parentheses that are nested or not closed';
  return undefined;
}

/**
 * Keeps or drops each optional part. Like Ivy, it looks only at a part's last token, and keeps parentheses without a
 * token as text.
 */
function chooseParts(pattern: string, values: TokenValues): string {
  return pattern.replace(OPTIONAL_PART, (whole, part: string) => {
    const last = tokensOf(part).at(-1);
    if (last === undefined) return whole;
    return values[last] ? part : '';
  });
}

/** The tokens that would be left in the path for want of a value. */
export const unsetTokens = (pattern: string, values: TokenValues): string[] =>
  tokensOf(chooseParts(pattern, values)).filter((name) => !values[name]);

export const fillPattern = (pattern: string, values: TokenValues): string =>
  chooseParts(pattern, values).replace(TOKEN, (token, name: string) => values[name] ?? token);
