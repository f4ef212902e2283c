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

/** Opens a repository for reading. A mirror gets the login of the settings.xml server with the same id. */
export function mirrorTransport(
  { id, url: text, place }: Repository,
  policy: HttpPolicy,
  http: HttpClient,
  context: Context,
): Transport {
  // A mirror of settings.xml may be unencrypted, because Maven itself would use it.
  const url = parseAddress(text, place, id !== undefined || policy.allowInsecureProtocol);
  if (url.startsWith('file:')) return new FileTransport(url, context);
  const login = id === undefined ? undefined : serverLogin(id, context);
  return new HttpTransport(http, { url, policy, credentials: login && httpCredentials(login, url, context) });
}
