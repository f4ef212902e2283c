import type { Mirror } from '../config/maven-settings.js';
import type { Context } from '../core/context.js';
import { parseAddress } from '../transport/address.js';
import { FileTransport } from '../transport/file.js';
import type { HttpClient } from '../transport/http/client.js';
import { HttpTransport } from '../transport/http/transport.js';
import type { HttpPolicy } from '../transport/http/types.js';
import type { Transport } from '../transport/transport.js';
import { httpCredentials, serverLogin } from './credentials.js';

/** Reads from a mirror of settings.xml, with the login of the server that has its id. */
export function mirrorTransport(
  { id, url: text, place }: Mirror,
  policy: HttpPolicy,
  http: HttpClient,
  context: Context,
): Transport {
  // Maven itself uses this mirror, encrypted or not.
  const url = parseAddress(text, place, true);
  if (url.startsWith('file:')) return new FileTransport(url, context);
  const login = serverLogin(id, context);
  return new HttpTransport(http, { url, policy, credentials: login && httpCredentials(login, url, { context }) });
}
