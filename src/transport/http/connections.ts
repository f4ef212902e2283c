import http from 'node:http';
import type { ConnectionOptions, SecureContext } from 'node:tls';
import { cached } from '../../core/collections.js';
import type { Context } from '../../core/context.js';
import { trustWith } from '../trust.js';
import { proxyAuthorization, proxyFor, unbracket } from './proxy.js';

/** Starts a request over a kept-alive connection. */
export type Route = (method: string, headers: Record<string, string>) => http.ClientRequest;

async function tunnelOptions(host: string): Promise<ConnectionOptions & { secureEndpoint: true }> {
  const { checkServerIdentity } = await import('node:tls');
  return {
    // Without this the agent files a tunnel under another name than it looks for, and never uses one again.
    secureEndpoint: true,
    // The certificate of an IP address would otherwise be held to the name `localhost`.
    checkServerIdentity: (_name, certificate) => checkServerIdentity(host, certificate),
  };
}

/** The open connections of one run: direct or through a proxy, with the authorities that a spec trusts. */
export class Connections {
  readonly #agents = new Map<string, Promise<http.Agent>>();
  readonly #trusts = new Map<string, Promise<SecureContext>>();

  constructor(private readonly context: Context) {}

  async route(url: URL, caFile: string | undefined): Promise<Route> {
    const proxy = proxyFor(url, this.context);
    // A proxy gets a plain request whole, and an encrypted one through a tunnel.
    const [relay, tunnel] = url.protocol === 'https:' ? [undefined, proxy] : [proxy, undefined];
    const peer = relay ?? url;
    const isEncrypted = peer.protocol === 'https:';
    const agent = await cached(this.#agents, [isEncrypted, tunnel?.href, caFile].join('\n'), async () =>
      isEncrypted ? this.#encryptedAgent(tunnel, caFile) : new http.Agent({ keepAlive: true }),
    );
    const { request } = isEncrypted ? await import('node:https') : http;
    const secureContext = isEncrypted ? await this.#trust(caFile) : undefined;
    const host = unbracket(peer.hostname);
    const options = {
      agent,
      secureContext,
      host,
      ...(tunnel && (await tunnelOptions(host))),
      port: peer.port || (isEncrypted ? 443 : 80),
      path: (relay ? url.origin : '') + url.pathname + url.search,
    };
    return (method, headers) =>
      request({ ...options, method, headers: { ...headers, host: url.host, ...(relay && proxyAuthorization(relay)) } });
  }

  async close(): Promise<void> {
    for (const agent of await Promise.allSettled(this.#agents.values())) {
      if (agent.status === 'fulfilled') agent.value.destroy();
    }
  }

  async #encryptedAgent(tunnel: URL | undefined, caFile: string | undefined): Promise<http.Agent> {
    if (!tunnel) return new (await import('node:https')).Agent({ keepAlive: true });
    const { HttpsProxyAgent } = await import('https-proxy-agent');
    const options = { keepAlive: true, secureContext: await this.#trust(caFile), headers: proxyAuthorization(tunnel) };
    return new HttpsProxyAgent(tunnel.origin, options);
  }

  /** Node's own trust, `NODE_EXTRA_CA_CERTS` included, serves unless a spec adds to it. */
  async #trust(caFile: string | undefined): Promise<SecureContext | undefined> {
    if (caFile === undefined) return undefined;
    return cached(this.#trusts, caFile, () => trustWith(caFile, this.context));
  }
}
