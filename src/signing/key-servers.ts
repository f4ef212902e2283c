import { DeployerError, noneIfFailed, type Place } from '../core/diagnostics.js';
import { bytesPayload, readUpTo } from '../core/payload.js';
import { parseAddress } from '../transport/address.js';
import type { HttpClient } from '../transport/http/client.js';
import { responseError } from '../transport/http/errors.js';
import { ServiceApi } from '../transport/http/service-api.js';
import type { HttpPolicy } from '../transport/http/types.js';

/** The key servers that Maven Central asks, less one that seldom answers. */
export const CENTRAL_KEY_SERVERS: readonly string[] = ['https://keyserver.ubuntu.com', 'https://keys.openpgp.org'];

const MAX_KEY_BYTES = 1024 * 1024;

export type Lookup = { server: string } & ({ state: 'found' | 'absent' } | { state: 'unreachable'; reason: string });

/** Takes a host, or a URL with gpg's schemes too. */
export function keyServerUrl(text: string, place: Place | undefined, policy: HttpPolicy): string {
  const url = text.includes('://')
    ? text
        .replace(/^hkps:/, 'https:')
        .replace(/^hkp:\/\/([^/:]+)(:\d+)?/, (_, host, port = ':11371') => `http://${host}${port}`)
    : `https://${text}`;
  return parseAddress(url, place, policy.allowInsecureProtocol);
}

/** A key server is never worth a long wait. */
const keyServerPolicy = (policy: HttpPolicy): HttpPolicy => ({
  ...policy,
  timeout: policy.timeout ?? '10s',
  retries: Math.min(policy.retries ?? 1, 1),
});

/** Asks over HKP, and then in the way of keys.openpgp.org, which finds subkeys too. */
export async function lookUpKey(
  fingerprint: string,
  server: string,
  policy: HttpPolicy,
  http: HttpClient,
): Promise<Lookup> {
  const isAt = (path: string): Promise<boolean> =>
    http.send({ method: 'GET', url: server + path, policy: keyServerPolicy(policy) }, async (response) => {
      if (response.status === 404) return false;
      if (response.status !== 200) throw await responseError(response, http.context);
      return (await readUpTo(response.body, MAX_KEY_BYTES)).includes('BEGIN PGP PUBLIC KEY BLOCK');
    });

  try {
    const isFound =
      (await isAt(`/pks/lookup?op=get&options=mr&search=0x${fingerprint}`)) ||
      (await isAt(`/vks/v1/by-fingerprint/${fingerprint}`).catch(noneIfFailed));
    return { server, state: isFound ? 'found' : 'absent' };
  } catch (thrown) {
    if (!(thrown instanceof DeployerError)) throw thrown;
    return { server, state: 'unreachable', reason: thrown.message };
  }
}

/** A server can answer 200 to a key that it throws away, so only a lookup afterwards proves anything. */
export async function sendKey(armored: string, server: string, policy: HttpPolicy, http: HttpClient): Promise<void> {
  const api = new ServiceApi(http, { url: server, policy: keyServerPolicy(policy) });
  const body = bytesPayload(new URLSearchParams({ keytext: armored, options: 'mr' }).toString());
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  if (new URL(server).hostname === 'keys.openpgp.org')
    await api.text('POST', '/vks/v1/upload', { json: { keytext: armored }, isRepeatable: true });
  else await api.text('POST', '/pks/add', { body, headers, isRepeatable: true });
}
