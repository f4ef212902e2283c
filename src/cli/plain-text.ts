// Text from files, commits and servers must not steer the terminal or the CI service that reads the log.

/** Control characters but for line feed and tab, and those that reorder or break the text on screen. */
const CONTROL = /[^\P{Cc}\n\t]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const hexOf = (character: string): string => character.charCodeAt(0).toString(16).padStart(4, '0');

/** GitHub and Gitea take `::` at the start of a line for a command. Azure and TeamCity take `##…[` anywhere. */
function escapeAll(text: string, escapeOne: (character: string) => string): string {
  const printable = text.replace(CONTROL, escapeOne);
  return printable
    .replace(/^([^\S\n]*):(?=:)/gm, (_, indent: string) => indent + escapeOne(':'))
    .replace(/#(?=#(?:vso|teamcity)?\[)/gi, escapeOne);
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour starts with the escape character
const COLOUR = /\x1b\[[\d;]{0,40}m/g;

/** For people: a build's colours are dropped, and any other character that could act is replaced by one that cannot. */
export const plainText = (text: string): string =>
  escapeAll(
    text.replaceAll('\r\n', '\n').replace(COLOUR, ''),
    (character) => ({ ':': '\\:', '#': '# ' })[character] ?? '\uFFFD',
  );

/** The same value for a program that parses it, as JSON has no such character outside its strings. */
export const plainJson = (json: string): string => escapeAll(json, (character) => `\\u${hexOf(character)}`);

/** The same document for a parser of XML, but for the text of comments. */
export const plainXml = (xml: string): string =>
  escapeAll(xml.replaceAll('\r\n', '\n'), (character) => `&#x${hexOf(character)};`);

export const isPlain = (text: string): boolean => plainText(text) === text;
