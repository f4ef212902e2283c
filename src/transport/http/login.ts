import { findServer, type Server } from '../../config/maven/settings.js';
import { cached } from '../../core/collections.js';
import type { Context } from '../../core/context.js';
import { type Place, refusal } from '../../core/diagnostics.js';
import type { ShortLivedSecret } from '../short-lived-secret.js';
import type { Authorization, Credentials } from './types.js';

/** A spec's `auth`, with its secrets resolved. */
export interface Login {
  user?: string;
  /** The password, the token or the header's value. */
  secret: string | ShortLivedSecret;
  headerName?: string;
  /** Further headers, which a server of settings.xml can have. */
  headers?: Record<string, string>;
  /** Says where the login comes from, for the error when a server refuses it. */
  source: string;
  place?: Place;
}

export const secretOf = async ({ secret }: Login): Promise<string> =>
  typeof secret === 'string' ? secret : secret.current();

/** Returns undefined if the server of settings.xml has neither a user with a password nor headers. */
export function loginOf({ id, user, password, headers, place }: Server): Login | undefined {
  const origin = { source: `from the server "${id}" of settings.xml`, place };
  if (user !== undefined && password !== undefined) return { user, secret: password, headers, ...origin };
  const [first, ...others] = Object.entries(headers);
  return first && { headerName: first[0], secret: first[1], headers: Object.fromEntries(others), ...origin };
}

/** Returns the login that settings.xml has for an id, such as a mirror's, if there is one. */
export function serverLogin(id: string, context: Context): Login | undefined {
  const server = findServer(id, context);
  return server && loginOf(server);
}

function headerValue(secret: string, { source, place }: Login, { masker }: Context): string {
  if (/\p{Cc}/u.test(secret.trim())) {
    const message = `The token ${source} holds a line break or another control character.`;
    throw refusal({ code: 'auth-invalid', message, place, fix: 'Store it again, on one line.' });
  }
  // A server may quote only the part after a word such as "token".
  masker.add(secret.trim().replace(/^\w+ /, ''));
  // Node writes a header as Latin-1, so this sends the bytes of its UTF-8.
  return Buffer.from(secret.trim()).toString('latin1');
}

function requireOneLine(secret: string, { source, place }: Login): void {
  if (!/[\r\n]/.test(secret)) return;
  const message = `The secret ${source} has several lines.`;
  throw refusal({ code: 'auth-invalid', message, place, fix: 'Make the command print the secret alone.' });
}

function mainHeader(login: Login, secret: string, scheme: string, context: Context): Record<string, string> {
  const { user, headerName } = login;
  if (user === undefined) {
    const value = headerValue(secret, login, context);
    return headerName ? { [headerName]: value } : { authorization: `Bearer ${value}` };
  }
  const encoded = Buffer.from(`${user}:${secret}`).toString('base64');
  context.masker.add(encoded);
  return { authorization: `${scheme} ${encoded}` };
}

/** Binds a login to the origin of `url`. `scheme` is the word before an encoded user and password. */
export function httpCredentials(login: Login, url: string, context: Context, scheme: string = 'Basic'): Credentials {
  const headersWith = (secret: string): Record<string, string> => {
    const headers = mainHeader(login, secret, scheme, context);
    for (const [name, value] of Object.entries(login.headers ?? {}))
      headers[name.toLowerCase()] = headerValue(value, login, context);
    return headers;
  };
  const { secret, source, place } = login;
  const bound = { origin: new URL(url).origin, source, place };
  if (typeof secret === 'string') return { ...bound, headers: headersWith(secret) };
  const known = new Map<string, Authorization>();
  const authorize = async (): Promise<Authorization> => {
    const current = await secret.current();
    requireOneLine(current, login);
    return cached(known, current, () => ({ headers: headersWith(current), renew: () => secret.renew(current) }));
  };
  return { ...bound, headers: authorize };
}
