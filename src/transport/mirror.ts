import type { Context } from '../core/context.js';
import type { Place } from '../core/diagnostics.js';
import { parseAddress } from './address.js';
import { FileTransport } from './file.js';
import type { HttpClient } from './http/client.js';
import { httpCredentials, serverLogin } from './http/login.js';
import { HttpTransport } from './http/transport.js';
import type { HttpPolicy } from './http/types.js';
import type { Transport } from './transport.js';

/** A repository that is only read. One with an `id` is a mirror of settings.xml. */
export interface Repository {
  id?: string;
  url: string;
  place?: Place;
}

/** A mirror gets the login of the server that has its id. */
export function mirrorTransport(
  { id, url: text, place }: Repository,
  policy: HttpPolicy,
  http: HttpClient,
  context: Context,
): Transport {
  // Maven itself uses a mirror, encrypted or not.
  const url = parseAddress(text, place, id !== undefined || policy.allowInsecureProtocol);
  if (url.startsWith('file:')) return new FileTransport(url, context);
  const login = id === undefined ? undefined : serverLogin(id, context);
  return new HttpTransport(http, { url, policy, credentials: login && httpCredentials(login, url, context) });
}
