import { unescape as percentDecode } from 'node:querystring';
import { escapeRegExp } from './patterns.js';

export const MASK = '***';

/** Below this length, text is too likely to be part of an innocent word. */
const DISTINCTIVE_LENGTH = 6;
/** Fields that hold one of our own fixed words, which programs compare. */
const FIXED_WORD_FIELDS = new Set(['type', 'status', 'severity', 'code', 'phase']);

/** What base64 makes of the text at each of the three offsets it can have inside a longer one. */
function base64Forms(text: string): string[] {
  const bytes = Buffer.from(text);
  const embedded = [0, 1, 2].map((offset) =>
    Buffer.concat([Buffer.alloc(offset), bytes])
      .toString('base64')
      .slice(Math.ceil((offset * 8) / 6), Math.floor(((offset + bytes.length) * 8) / 6)),
  );
  return [bytes.toString('base64'), bytes.toString('base64url'), ...embedded];
}

function encodedForms(text: string): string[] {
  const wellFormed = Buffer.from(text).toString();
  const percentEncoded = [
    encodeURIComponent(wellFormed),
    encodeURI(wellFormed),
    new URLSearchParams({ '': text }).toString().slice(1),
  ];
  return [
    ...percentEncoded,
    ...percentEncoded.map((form) => form.replace(/%[0-9A-F]{2}/g, (sequence) => sequence.toLowerCase())),
    JSON.stringify(text).slice(1, -1),
    text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
    Buffer.from(text).toString('latin1'),
    ...base64Forms(text),
  ];
}

/** Knows every secret that a run has read, and takes them out of whatever leaves it. */
export class Masker {
  readonly #anywhere = new Set<string>();
  readonly #asWords = new Set<string>();
  #pattern: RegExp | undefined;

  add(secret: string): void {
    const text = secret.trim();
    if (text === '') return;
    if (text.length < DISTINCTIVE_LENGTH) this.#asWords.add(text);
    // One line of a key is enough to leak; its armor lines are no secret.
    const lines = text.split(/\s+|\\n/).filter((line) => line.length >= 40);
    for (const form of [text, ...encodedForms(text), ...lines]) {
      if (form.length >= DISTINCTIVE_LENGTH) this.#anywhere.add(form);
    }
    this.#pattern = undefined;
  }

  addUrlPassword(text: string): void {
    const password = /:\/\/[^/\s:@]*:([^/\s]+)@/.exec(text)?.[1];
    if (password) for (const form of [password, percentDecode(password)]) this.add(form);
  }

  /** For a user name, which is often part of a group or a URL too: masks it only where it stands alone. */
  addWord(word: string): void {
    this.#asWords.add(word);
    this.#pattern = undefined;
  }

  mask(text: string): string {
    // Plain searches, longest first: a whole key is too long for a regular expression.
    const found = [...this.#anywhere].filter((form) => text.includes(form)).sort((a, b) => b.length - a.length);
    const masked = found.reduce((rest, form) => rest.replaceAll(form, MASK), text);
    if (this.#asWords.size === 0) return masked;
    const words = [...this.#asWords].map(escapeRegExp).join('|');
    this.#pattern ??= new RegExp(`(?<![\\w./-])(?:${words})(?![\\w/-]|\\.\\w)`, 'g');
    return masked.replace(this.#pattern, MASK);
  }

  /** Masks every string in plain data. */
  maskDeep<T>(value: T): T {
    if (typeof value === 'string') return this.mask(value) as T;
    if (Array.isArray(value)) return value.map((item: unknown) => this.maskDeep(item)) as T;
    if (typeof value !== 'object' || value === null) return value;
    const entries = Object.entries(value).map(([key, item]: [string, unknown]) => {
      if (key === 'sourceLine' && typeof item === 'string') return [key, this.mask(hideCredentials(item))];
      return [key, FIXED_WORD_FIELDS.has(key) ? item : this.maskDeep(item)];
    });
    return Object.fromEntries(entries) as T;
  }
}

/** A line that could not be parsed, or has a misspelt key, may hold a secret that was never read as one. */
function hideCredentials(sourceLine: string): string {
  return sourceLine
    .replace(
      /((?:pas+w?|pwd|toke?n|secret(?!\()|key\b|\bvalue\b)\w{0,20}["']?\s?[:=]\s*)(?!\s|secret\(|\$\{).+/i,
      `$1${MASK}`,
    )
    .replace(/(:\/\/[^/\s:@]*:)\S+@/, `$1${MASK}@`)
    .replace(/^(\s*)[A-Za-z0-9+/=]{40,}\s*$/, `$1${MASK}`);
}
