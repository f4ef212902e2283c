import { LINK_DEFINITION, type Section, sectionsIn } from './sections.js';

interface NewEntry {
  version: string;
  tag: string;
  date: Date;
  /** The entry's text if nothing is written under Unreleased, given the level of its own headings. */
  notes(level: number): string;
  /** Set to take `notes` even if something is written under Unreleased. */
  leavesUnreleased?: boolean;
}

const UNRELEASED = /^\[?unreleased\b/i;
/** What stands before the version, the version, a closing bracket, a link, and the rest. */
const VERSION_TITLE = /^([^\d\s]*(?: [^\d\s]*)??)(\d+\.\d[\w.+-]*)(\]?)(\([a-z]+:[^)]*\))?(.*)$/;
/** What a template keeps under Unreleased until there is something to say. */
const TEMPLATE = /<!--.*?-->|^#+ .*?$|^[-*_ ]*(nothing|none|no changes|n\/a|tbd|todo)( yet| so far)?[.!*_ ]*$/gims;
const ISO_DATE = /\d{4}-\d\d-\d\d/;
const LONG_DATE = /[A-Z][a-z]+ \d{1,2}, \d{4}/;
const COMPARISON = /(\/compare\/)(.+?)(\.{2,3})([^)\s]+)/;

const isBlank = (line: string | undefined): boolean => !line?.trim();
const versionOf = ({ title }: Section): string | undefined => VERSION_TITLE.exec(title)?.[2];

/** Copies what follows the version in an earlier heading, with the new date. It drops remarks such as `[YANKED]`. */
function datedLike(rest: string, date: Date): string {
  const format = ISO_DATE.test(rest) ? ISO_DATE : LONG_DATE;
  const [before = '', after] = rest.split(format);
  if (after === undefined) return '';
  const long = (): string => date.toLocaleDateString('en-US', { dateStyle: 'long', timeZone: 'UTC' });
  return before + (format === ISO_DATE ? date.toISOString().slice(0, 10) : long()) + /^[)\]_*]*/.exec(after)?.[0];
}

/** Rewrites an earlier version's link for the new version. */
function linkLike(link: string, earlier: string, { version, tag }: NewEntry): string {
  if (COMPARISON.test(link)) return link.replace(COMPARISON, (_, path, _from, dots, to) => path + to + dots + tag);
  return link.replaceAll(earlier, version);
}

/** A changelog in Markdown, newest entry first. Its lines keep their own endings. */
export class Changelog {
  readonly #lines: string[];
  readonly #sections: Section[];
  readonly #unreleased: Section | undefined;
  readonly #newest: Section | undefined;

  constructor(private readonly text: string) {
    this.#lines = text.match(/[^\n]*\n|[^\n]+/g) ?? [];
    const sections = sectionsIn(this.#lines);
    const unreleased = sections.find(({ title }) => UNRELEASED.test(title));
    // "Kotlin 2.0" names an entry only at the level of entries. "1.0.1" does at any, as patches often have smaller headings.
    const level = (unreleased ?? sections.find(versionOf))?.level ?? 0;
    const isEntry = (section: Section): boolean =>
      versionOf(section) !== undefined && (section.level <= level || /^\[?v?\d/.test(section.title));
    const own = sections.filter((section) => section === unreleased || isEntry(section));
    this.#sections = own.map((section, index) => ({
      ...section,
      end: Math.min(section.end, own[index + 1]?.start ?? section.end),
    }));
    this.#unreleased = this.#sections.find(({ start }) => start === unreleased?.start);
    this.#newest = this.#sections.find(({ start }) => start > (unreleased?.start ?? -1));
  }

  get hasUnreleased(): boolean {
    return this.#unreleased !== undefined;
  }

  /** Whether it is clear where an entry goes: it has entries, or nothing but a title and an introduction. */
  get isUnderstood(): boolean {
    const isEmpty = sectionsIn(this.#lines).length <= 1 && !this.#lines.some((line) => /^\W*v?\d+\.\d|^==/.test(line));
    return this.#sections.length > 0 || isEmpty;
  }

  get newestVersion(): string | undefined {
    return this.#newest && versionOf(this.#newest);
  }

  /** What is written under Unreleased. A template counts as nothing. */
  get unreleased(): string | undefined {
    const body = this.#bodyOf(this.#unreleased);
    return body?.replace(TEMPLATE, '').trim() ? body : undefined;
  }

  entryOf(version: string): string | undefined {
    return this.#bodyOf(
      this.#sections.find((section) => section !== this.#unreleased && versionOf(section) === version),
    );
  }

  /** Gives the text with an entry for the version. Of the existing lines, only the link of Unreleased changes. */
  withEntry(entry: NewEntry): string {
    if (this.entryOf(entry.version) !== undefined) return this.text;
    const ending = /\r?\n/.exec(this.text)?.[0] ?? '\n';
    const lines = [...this.#lines];
    const insert = (at: number, added: string[]): void => {
      if (at > 0 && !lines[at - 1]?.endsWith('\n')) lines[at - 1] += ending;
      lines.splice(at, 0, ...added.map((line) => line + ending));
    };
    const definition = this.#linkDefinition(entry);
    const [unreleased, model] = [this.#unreleased, this.#newest ?? this.#unreleased];
    // Some files define each link right under its heading.
    const isUnderHeading = definition !== undefined && definition.at === this.#newest?.bodyStart;
    const heading = [...this.#heading(entry, definition !== undefined), ...(isUnderHeading ? [definition.line] : [])];
    const isWritten = unreleased && this.unreleased !== undefined && !entry.leavesUnreleased;
    const at = isWritten ? this.#textStart(unreleased) : (unreleased?.end ?? this.#newest?.start ?? lines.length);
    if (isWritten) {
      insert(at, ['', ...heading]);
    } else {
      const notes = entry.notes((model?.level ?? 2) + 1);
      const gap = !this.#newest || isBlank(lines[this.#textStart(this.#newest)]) ? [''] : [];
      const before = at === 0 || isBlank(lines[at - 1]) ? [] : [''];
      const after = at === lines.length || isBlank(lines[at]) ? [] : [''];
      insert(at, [...before, ...heading, ...(notes ? [...gap, ...notes.split('\n')] : []), ...after]);
    }
    if (definition && !isUnderHeading)
      insert(definition.at + (definition.at >= at ? lines.length - this.#lines.length : 0), [definition.line]);
    const fromTag = (line: string): string =>
      /^(#+\s+)?\[unreleased\]/i.test(line)
        ? line.replace(COMPARISON, (_, path, _from, dots, to) => path + entry.tag + dots + to)
        : line;
    return lines.map(fromTag).join('');
  }

  /** The line after the heading and the link definitions right under it. */
  #textStart({ bodyStart, end }: Section): number {
    let start = bodyStart;
    while (start < end && LINK_DEFINITION.test(this.#lines[start] ?? '')) start++;
    return start;
  }

  #bodyOf(section: Section | undefined): string | undefined {
    return section && this.#lines.slice(this.#textStart(section), section.end).join('').replaceAll('\r\n', '\n').trim();
  }

  /** Writes the heading in the style of the newest entry, or else in that of Keep a Changelog. */
  #heading(entry: NewEntry, hasDefinition: boolean): string[] {
    const [newest, model] = [this.#newest, this.#newest ?? this.#unreleased];
    const isBracketed = hasDefinition || /^\[[^\]]*\]$/.test(model?.title ?? '');
    const sample = newest?.title ?? (isBracketed ? '[0.0] - 0000-00-00' : '0.0 - 0000-00-00');
    const [, before = '', earlier = '', bracket = '', link = '', rest = ''] = VERSION_TITLE.exec(sample) ?? [];
    const title = before + entry.version + bracket + linkLike(link, earlier, entry) + datedLike(rest, entry.date);
    const level = this.#unreleased?.level ?? model?.level ?? 2;
    const isUnderlined = model && model.bodyStart > model.start + 1 && level <= 2;
    return isUnderlined ? [title, (level === 1 ? '=' : '-').repeat(title.length)] : [`${'#'.repeat(level)} ${title}`];
  }

  /** The line that defines the new heading's link, if the file defines such links. */
  #linkDefinition(entry: NewEntry): { at: number; line: string } | undefined {
    const definitionOf = (
      isLabel: (label: string) => boolean,
    ): { at: number; label: string; url: string } | undefined => {
      const at = this.#lines.findIndex((line) => isLabel(LINK_DEFINITION.exec(line)?.[1] ?? ''));
      const [, label = '', url = ''] = LINK_DEFINITION.exec(this.#lines[at] ?? '') ?? [];
      return at < 0 ? undefined : { at, label, url };
    };
    const earlier = this.newestVersion;
    const ofNewest = definitionOf((label) => label.replace(/^v/, '') === earlier);
    if (ofNewest && earlier) {
      const { at, label, url } = ofNewest;
      const ofUnreleased = definitionOf((each) => UNRELEASED.test(each))?.url ?? '';
      const link = COMPARISON.test(ofUnreleased) ? untilTag(ofUnreleased, entry) : linkLike(url, earlier, entry);
      return { at, line: `[${label.replace(earlier, entry.version)}]: ${link}` };
    }
    const ofUnreleased = definitionOf((label) => UNRELEASED.test(label));
    if (!ofUnreleased || !COMPARISON.test(ofUnreleased.url)) return undefined;
    return { at: ofUnreleased.at + 1, line: `[${entry.version}]: ${untilTag(ofUnreleased.url, entry)}` };
  }
}

/** The comparison that Unreleased links to, ending at the new tag. */
function untilTag(link: string, { tag }: NewEntry): string {
  return link.replace(COMPARISON, (_, path, from, dots) => path + from + dots + tag);
}
