import type { KnownSecret } from '../core/masker.js';
import { encodedForms } from '../core/secret-forms.js';
import { findUrlLogin } from './url-login.js';

/** What was found, in words that do not give it away. */
interface Finding {
  what: string;
  /** The secret's name, if it is one of the run's own. */
  name?: string;
  line: number;
}

const ARMOR = /-----BEGIN ([A-Z0-9 ]{0,30}PRIVATE KEY(?: BLOCK)?)-----/g;
const MAX_KEY_LENGTH = 64 * 1024;

/** Whether people would use such a value for other things too, so that finding it proves nothing. */
const isGuessable = (secret: string): boolean =>
  secret.length < 8 ||
  /^([A-Z]?[a-z]{1,14}|[A-Z]{1,15}|\d{1,12})$|^(.)\2*$/.test(secret) ||
  /^(password|changeit|changeme|secret|admin|test)\d{0,4}!?$/i.test(secret);

const lineAt = (text: string, offset: number): number => text.slice(0, offset).split('\n').length;

/** Finds a private key. Code that reads keys has the `BEGIN` and `END` lines too, but no key between them. */
function findPrivateKey(text: string): Finding | undefined {
  for (const { 1: label, index } of text.matchAll(ARMOR)) {
    const rest = text.slice(index, index + MAX_KEY_LENGTH);
    const body = rest.slice(0, Math.max(0, rest.indexOf(`-----END ${label}-----`)));
    if (/[A-Za-z0-9+/]{60}/.test(body) && !/\.\.\.|…/.test(body))
      return { what: 'a private key', line: lineAt(text, index) };
  }
  return undefined;
}

function findLogin(text: string, isDescriptor: boolean): Finding | undefined {
  const offset = findUrlLogin(text, isDescriptor);
  return offset === undefined ? undefined : { what: 'a login inside a URL', line: lineAt(text, offset) };
}

/** Looks for a run's own secrets, for private keys, and for logins inside URLs. */
export class SecretSearch {
  readonly #sought: (KnownSecret & { forms: Buffer[]; isGuessable: boolean })[];

  constructor(secrets: readonly KnownSecret[]) {
    this.#sought = secrets.map((secret) => ({
      ...secret,
      isGuessable: isGuessable(secret.value),
      forms: encodedForms(secret.value).map((form) => Buffer.from(form)),
    }));
  }

  /** `isDescriptor` is set for a POM or a similar file, which gets its values from the layers. */
  findIn(bytes: Buffer, isDescriptor: boolean): Finding[] {
    const asText = (): string => bytes.toString('latin1');
    const own = this.#sought.flatMap(({ name, forms, isGuessable, isInterpolated }): Finding[] => {
      if (isGuessable && !(isInterpolated && isDescriptor)) return [];
      const form = (isGuessable ? forms.slice(0, 1) : forms).find((each) => bytes.includes(each));
      const what = name === undefined ? 'a secret of this run' : `the secret ${name}`;
      return form ? [{ what, name, line: lineAt(asText(), bytes.indexOf(form)) }] : [];
    });
    const others = [
      bytes.includes('PRIVATE KEY') ? findPrivateKey(asText()) : undefined,
      bytes.includes('://') ? findLogin(asText(), isDescriptor) : undefined,
    ].filter((find) => find !== undefined);
    // A login that is one of the run's own secrets is reported once, by its name.
    const named = own.filter(({ name }) => name !== undefined);
    return named.length > 0 ? named : [...others, ...own].slice(0, 1);
  }
}
