import { setTimeout as sleep } from 'node:timers/promises';
import type { SecretStore } from '../../config/secrets.js';
import { cached } from '../../core/collections.js';
import type { Context } from '../../core/context.js';
import { failure, refusal } from '../../core/diagnostics.js';
import { readUpTo } from '../../core/payload.js';
import { formatDuration, parseDuration } from '../../core/units.js';
import { VERSION } from '../../core/version.js';
import { isInsecure } from '../address.js';
import { backoffMs, NETWORK_DEFAULTS as DEFAULTS } from '../retry.js';
import { Connections } from './connections.js';
import { isCertificateError, networkFailure, requestLabel } from './errors.js';
import { exchange, NetworkError } from './exchange.js';
import { HostGate } from './host-gate.js';
import type { Authorization, HttpRequest, HttpResponse } from './types.js';

/** Those from 520 on are a CDN's, for a server behind it that did not answer. */
const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504, 520, 521, 522, 523, 524];
/** After these the server cannot have acted, so even a request that creates something may be sent again. */
const NEVER_ARRIVED = ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN'];
const MAX_REDIRECTS = 8;
/** A server that asks for a longer wait gets its answer shown instead. */
const MAX_RETRY_AFTER_MS = 300_000;
/** Rate limits are mostly counted by the minute, so a request that gets 429 is tried for longer than that. */
const RATE_LIMIT_BUDGET_MS = 90_000;
const DRAIN_BYTES = 64 * 1024;

type Attempt<T> =
  | { value: T }
  | { redirect: string; status: number }
  | { retry: string; afterMs?: number; isRateLimited?: boolean }
  | { atOnce: Mishap };

/** Each of these is made up for once, without a wait and without counting as a failure. */
type Mishap = 'stale connection' | 'expired secret';

/** What the earlier attempts leave to this one. */
interface Allowance {
  mayRetry: boolean;
  mayOutwaitLimit: boolean;
  mishaps: ReadonlySet<Mishap>;
  /** False after a redirect to another origin. */
  isFirstOrigin: boolean;
}

function requireHttp({ url }: HttpRequest): void {
  if (/^https?:/i.test(url)) return;
  throw refusal({
    code: 'url-invalid',
    message: `The scheme "${new URL(url).protocol}" cannot be used here: only specs of the types maven and ivy take it.`,
    fix: 'Give an https:// address.',
  });
}

/** A secret is fetched even for a request that does not get it, so that a fault shows before the first write. */
async function authorizationOf(request: HttpRequest): Promise<Authorization | undefined> {
  if (!request.credentials) return undefined;
  const { headers, origin } = request.credentials;
  const authorization = typeof headers === 'function' ? await headers(request) : { headers };
  return origin === new URL(request.url).origin ? authorization : undefined;
}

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

  /** Without `secrets` it shows no client certificate. */
  constructor(
    readonly context: Context,
    secrets?: SecretStore,
  ) {
    this.#connections = new Connections(context, secrets);
  }

  /** `handle` gets the last response, whatever its status. It is called again if the body breaks off. */
  async send<T>(original: HttpRequest, handle: (response: HttpResponse) => Promise<T>): Promise<T> {
    requireHttp(original);
    const { retries = DEFAULTS.retries } = original.policy;
    const mishaps = new Set<Mishap>();
    let [request, failures, hops, waits] = [original, 0, 0, 0];
    // Whoever lowers "retries" wants to fail fast.
    let patienceMs = retries < DEFAULTS.retries ? 0 : RATE_LIMIT_BUDGET_MS;
    for (;;) {
      const host = this.#host(request);
      const isFirstOrigin = request === original || new URL(request.url).origin === new URL(original.url).origin;
      const allowance = { mayRetry: failures < retries, mayOutwaitLimit: patienceMs > 0, mishaps, isFirstOrigin };
      const attempt = await host.admit(
        (milliseconds) => this.#wait(milliseconds, request),
        () => this.#attempt(request, allowance, handle),
      );
      if ('value' in attempt) return attempt.value;
      if ('redirect' in attempt) {
        request = followRedirect(request, attempt.redirect, attempt.status, hops++);
      } else if ('atOnce' in attempt) {
        mishaps.add(attempt.atOnce);
      } else {
        const waitMs = Math.max(attempt.afterMs ?? 0, backoffMs(waits++));
        if (attempt.isRateLimited && patienceMs > 0) patienceMs -= waitMs;
        else failures++;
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
    { mayRetry, mayOutwaitLimit, mishaps, isFirstOrigin }: Allowance,
    handle: (response: HttpResponse) => Promise<T>,
  ): Promise<Attempt<T>> {
    const { method, policy, body, isRepeatable = method !== 'POST' } = request;
    const { signal } = this.context;
    const url = new URL(request.url);
    const clientCertificate = isFirstOrigin ? policy.clientCertificate : undefined;
    const route = await this.#connections.route(url, { caFile: policy.caFile, clientCertificate });
    const authorization = await authorizationOf(request);
    signal.throwIfAborted();
    request.halt?.throwIfAborted();
    const startedAt = performance.now();
    const outgoing = route(method, {
      'user-agent': `deployer/${VERSION}`,
      ...request.headers,
      ...(method !== 'GET' && method !== 'HEAD' && { 'content-length': String(body?.size ?? 0) }),
      ...authorization?.headers,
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
        const isRateLimited = status === 429;
        const mayWait = (mayRetry || (isRateLimited && mayOutwaitLimit)) && (afterMs ?? 0) <= MAX_RETRY_AFTER_MS;
        let next: Attempt<T> | undefined;
        if (request.isFinal?.(response)) next = undefined;
        else if ([301, 302, 303, 307, 308].includes(status) && headers.location)
          next = { redirect: headers.location, status };
        else if (status === 401 && !mishaps.has('expired secret') && (await authorization?.renew?.()))
          next = { atOnce: 'expired secret' };
        else if (mayWait && isTransient && (isRepeatable || wasNotActedOn)) {
          next = { retry: `${status} ${reason}`, afterMs, isRateLimited };
        }
        const result = next ?? { value: await handle(response) };
        // Reading a short body to its end frees the connection for the next request.
        await readUpTo(response.body, DRAIN_BYTES).catch(() => undefined);
        return result;
      });
    } catch (thrown) {
      if (!(thrown instanceof NetworkError)) throw thrown;
      if (thrown.wasStale && isRepeatable && !mishaps.has('stale connection')) return { atOnce: 'stale connection' };
      if (mayRetry && !isCertificateError(thrown) && (isRepeatable || NEVER_ARRIVED.includes(thrown.code ?? '')))
        return { retry: thrown.message };
      throw networkFailure(thrown, request, this.context);
    }
  }
}
