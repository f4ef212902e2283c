import { setTimeout as sleep } from 'node:timers/promises';
import { cached } from '../../core/collections.js';
import type { Context } from '../../core/context.js';
import { failure } from '../../core/diagnostics.js';
import { readUpTo } from '../../core/payload.js';
import { formatDuration, parseDuration } from '../../core/units.js';
import { VERSION } from '../../core/version.js';
import { isInsecure } from '../address.js';
import { backoffMs, NETWORK_DEFAULTS as DEFAULTS } from '../retry.js';
import { Connections } from './connections.js';
import { isCertificateError, networkFailure, requestLabel } from './errors.js';
import { exchange, NetworkError } from './exchange.js';
import { HostGate } from './host-gate.js';
import type { HttpRequest, HttpResponse } from './types.js';

const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];
/** After these the server cannot have acted, so even a request that creates something may be sent again. */
const NEVER_ARRIVED = ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN'];
const MAX_REDIRECTS = 8;
/** A server that asks for a longer wait gets its answer shown instead. */
const MAX_RETRY_AFTER_MS = 300_000;
const DRAIN_BYTES = 64 * 1024;

type Attempt<T> =
  { value: T } | { redirect: string; status: number } | { retry: string; afterMs?: number; isStale?: boolean };

function retryAfterMs({ headers }: HttpResponse, now: Date): number | undefined {
  const value = headers['retry-after'] ?? '';
  // A date is on the server's clock, which need not agree with ours.
  const wait = /^\d+$/.test(value)
    ? Number(value) * 1000
    : Date.parse(value) - (Date.parse(headers.date ?? '') || now.getTime());
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

function followRedirect(request: HttpRequest, location: string, status: number, hops: number): HttpRequest {
  const url = URL.canParse(location, request.url) ? new URL(location, request.url) : undefined;
  const refuse = (why: string): Error =>
    failure({
      code: 'redirect-refused',
      message: `${requestLabel(request.method, request.url)} was redirected ${why}.`,
      fix: "Give the repository's own address in the spec.",
    });
  if (hops >= MAX_REDIRECTS) throw refuse(`more than ${MAX_REDIRECTS} times`);
  if (!url || !/^https?:$/.test(url.protocol)) throw refuse('to something that is no HTTP address');
  if (isInsecure(url) && !request.policy.allowInsecureProtocol)
    throw refuse(`to ${url.origin}, which is not encrypted`);
  // 303 would turn an upload into a GET, whose success says nothing about the upload.
  if (status === 303 && request.method !== 'GET' && request.method !== 'HEAD')
    throw refuse(`to the page ${url.origin}${url.pathname}`);
  return { ...request, url: url.href };
}

/** The one way out to the network: connections, parallelism, time-outs, retries, redirects and proxies. */
export class HttpClient {
  readonly #hosts = new Map<string, HostGate>();
  readonly #connections: Connections;

  constructor(readonly context: Context) {
    this.#connections = new Connections(context);
  }

  /** `handle` gets the last response, whatever its status. It is called again if the body breaks off. */
  async send<T>(original: HttpRequest, handle: (response: HttpResponse) => Promise<T>): Promise<T> {
    const { retries = DEFAULTS.retries } = original.policy;
    let [request, failures, hops, hadStale] = [original, 0, 0, false];
    for (;;) {
      const host = this.#host(request);
      const attempt = await host.admit(
        (milliseconds) => this.#wait(milliseconds, request),
        () => this.#attempt(request, { mayRetry: failures < retries, hadStale }, handle),
      );
      if ('value' in attempt) return attempt.value;
      if ('redirect' in attempt) {
        request = followRedirect(request, attempt.redirect, attempt.status, hops++);
      } else if (attempt.isStale) {
        hadStale = true;
      } else {
        const waitMs = Math.max(attempt.afterMs ?? 0, backoffMs(failures++));
        if (attempt.afterMs) host.pause(attempt.afterMs);
        const message = `${requestLabel(request.method, request.url)}: ${attempt.retry}; trying again in ${formatDuration(waitMs)}`;
        this.context.emit({ type: 'info', message });
        await this.#wait(waitMs, request);
        [request, hops] = [original, 0];
      }
    }
  }

  close(): Promise<void> {
    return this.#connections.close();
  }

  #host({ url, policy: { concurrency = DEFAULTS.concurrency } }: HttpRequest): HostGate {
    const host = cached(this.#hosts, new URL(url).origin, () => new HostGate(concurrency));
    host.capAt(concurrency);
    return host;
  }

  async #wait(milliseconds: number, { halt }: HttpRequest): Promise<void> {
    const signal = AbortSignal.any([this.context.signal, ...(halt ? [halt] : [])]);
    await sleep(milliseconds, undefined, { signal }).catch(() => signal.throwIfAborted());
  }

  async #attempt<T>(
    request: HttpRequest,
    { mayRetry, hadStale }: { mayRetry: boolean; hadStale: boolean },
    handle: (response: HttpResponse) => Promise<T>,
  ): Promise<Attempt<T>> {
    const { method, policy, credentials, body, isRepeatable = method !== 'POST' } = request;
    const { signal } = this.context;
    const url = new URL(request.url);
    const route = await this.#connections.route(url, policy.caFile);
    signal.throwIfAborted();
    request.halt?.throwIfAborted();
    const startedAt = performance.now();
    const outgoing = route(method, {
      'user-agent': `deployer/${VERSION}`,
      ...request.headers,
      ...(method !== 'GET' && method !== 'HEAD' && { 'content-length': String(body?.size ?? 0) }),
      ...(credentials?.origin === url.origin && credentials.headers),
    });
    const limits = { url: url.href, timeoutMs: parseDuration(policy.timeout ?? DEFAULTS.timeout), signal };
    try {
      return await exchange(outgoing, request, limits, async (response): Promise<Attempt<T>> => {
        const { status, reason, headers } = response;
        this.context.emit({ type: 'debug', message: `${requestLabel(method, url.href)} ${status}` });
        this.#host(request).noteStatus(status, startedAt);
        const afterMs = retryAfterMs(response, this.context.now());
        const isTransient = [...TRANSIENT_STATUSES, ...(request.transientStatuses ?? [])].includes(status);
        const wasNotActedOn = status === 429 || status === 401;
        let next: Attempt<T> | undefined;
        if ([301, 302, 303, 307, 308].includes(status) && headers.location)
          next = { redirect: headers.location, status };
        else if (mayRetry && isTransient && (isRepeatable || wasNotActedOn) && (afterMs ?? 0) <= MAX_RETRY_AFTER_MS) {
          next = { retry: `${status} ${reason}`, afterMs };
        }
        const result = next ?? { value: await handle(response) };
        // Reading a short body to its end frees the connection for the next request.
        await readUpTo(response.body, DRAIN_BYTES).catch(() => undefined);
        return result;
      });
    } catch (thrown) {
      if (!(thrown instanceof NetworkError)) throw thrown;
      if (thrown.wasStale && isRepeatable && !hadStale) return { retry: thrown.message, isStale: true };
      if (mayRetry && !isCertificateError(thrown) && (isRepeatable || NEVER_ARRIVED.includes(thrown.code ?? '')))
        return { retry: thrown.message };
      throw networkFailure(thrown, request, this.context);
    }
  }
}
