import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export interface Seen {
  method: string;
  /** As sent, with the query. */
  url: string;
  /** Decoded, without the query. */
  path: string;
  query: URLSearchParams;
  headers: IncomingMessage['headers'];
  body: Buffer;
}

export interface Reply {
  status: number;
  reason?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
}

/** Takes a request before the service does. `serve` lets the service act on it; returning nothing passes it on. */
export type Interceptor = (
  request: Seen,
  tools: { serve: () => Promise<Reply>; response: ServerResponse },
) => Reply | 'handled' | undefined | Promise<Reply | 'handled' | undefined>;

export const basic = (user: string, password: string) =>
  `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;

/** A service on loopback that records its requests, and can be made to misbehave. */
export abstract class FakeServer {
  url = '';
  requests: Seen[] = [];
  connections = 0;
  mostAtOnce = 0;
  intercept: Interceptor = () => undefined;
  #underWay = 0;

  abstract serve(request: Seen): Reply | Promise<Reply>;

  /** Listens until the test ends. */
  async start(tls?: { key: string; cert: string }) {
    const listener = (request: IncomingMessage, response: ServerResponse) => this.#handle(request, response);
    const server = tls ? createTlsServer(tls, listener) : createServer(listener);
    server.on('connection', () => this.connections++);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    this.url = `${tls ? 'https' : 'http'}://127.0.0.1:${(server.address() as AddressInfo).port}`;
    onTestFinished(() => {
      server.close();
      server.closeAllConnections();
    });
    return this;
  }

  /** The paths of the requests with this method, in order. */
  paths(method: string) {
    return this.requests.filter((request) => request.method === method).map(({ path }) => path);
  }

  /** Intercepts only the first `times` requests that match. */
  disturb(method: string, path: RegExp, interceptor: Interceptor, times = 1) {
    let left = times;
    const earlier = this.intercept;
    this.intercept = (request, tools) =>
      request.method === method && path.test(request.path) && left-- > 0
        ? interceptor(request, tools)
        : earlier(request, tools);
  }

  async #handle(incoming: IncomingMessage, response: ServerResponse) {
    this.mostAtOnce = Math.max(this.mostAtOnce, ++this.#underWay);
    try {
      const body = await buffer(incoming).catch(() => undefined);
      if (!body) return;
      const { method = '', url = '', headers } = incoming;
      const { pathname, searchParams: query } = new URL(url, this.url);
      const request = { method, url, path: decodeURIComponent(pathname), query, headers, body };
      this.requests.push(request);
      const serve = async () => this.serve(request);
      const reply = (await this.intercept(request, { serve, response })) ?? (await serve());
      if (reply === 'handled') return;
      const length = reply.status === 204 ? {} : { 'content-length': Buffer.byteLength(reply.body ?? '') };
      response.writeHead(reply.status, reply.reason, { ...length, ...reply.headers }).end(reply.body);
    } finally {
      this.#underWay--;
    }
  }
}
