import { setMaxListeners } from 'node:events';
import type { Payload } from '../../core/payload.js';
import { joinUrl } from '../address.js';
import type { Declined, Download, Transport } from '../transport.js';
import type { HttpClient } from './client.js';
import { Conditions } from './conditions.js';
import { responseError } from './errors.js';
import type { Credentials, HttpPolicy, HttpRequest, HttpResponse } from './types.js';

/** How servers refuse to replace a file. Nexus says 400, Artifactory 403, GitHub 409. */
const MAY_EXIST = [400, 403, 409, 412];

/** How servers that know no conditional writes answer one. */
const NO_CONDITIONS = [304, 501];

const CONTENT_TYPES: Record<string, string> = {
  jar: 'application/java-archive',
  pom: 'application/xml',
  xml: 'application/xml',
  module: 'application/json',
};

export interface HttpRepository {
  url: string;
  downloadUrl?: string;
  policy: HttpPolicy;
  credentials?: Credentials;
  transientStatuses?: readonly number[];
  /** What this service means by a status, beyond the usual. */
  advise?(status: number): string | undefined;
}

export const isSuccess = ({ status }: HttpResponse): boolean => status >= 200 && status < 300;

/** A repository that takes GET and PUT. */
export class HttpTransport implements Transport {
  /** After one request has failed for good, those that wait their turn fail with it. */
  readonly #halt = new AbortController();
  readonly #conditions = new Conditions();
  #firstRequest: Promise<unknown> | undefined;

  constructor(
    protected readonly client: HttpClient,
    protected readonly repository: HttpRepository,
  ) {
    setMaxListeners(0, this.#halt.signal);
  }

  urlOf(path: string): string {
    return joinUrl(this.repository.url, path);
  }

  read<T>(path: string, consume: (download: Download) => Promise<T>): Promise<T | undefined> {
    const url = joinUrl(this.repository.downloadUrl ?? this.repository.url, path);
    const headers = { 'cache-control': 'no-cache', 'accept-encoding': 'identity' };
    return this.send({ method: 'GET', url, headers }, async (response) => {
      // What another address says of the file need not hold at the one that is written.
      if (response.url === new URL(this.urlOf(path)).href) this.#conditions.noteRead(path, response);
      // Only a plain "not found" means absent: to take an error for that would lose versions or replace files.
      if (response.status === 404) return undefined;
      if (response.status !== 200) throw await this.errorOf(response);
      const length = response.headers['content-length'];
      return consume({ size: length === undefined ? undefined : Number(length), chunks: response.body });
    });
  }

  write(path: string, payload: Payload, onProgress?: (sent: number) => void): Promise<Declined | undefined> {
    return this.put({ url: this.urlOf(path), body: payload, onProgress }, path);
  }

  protected async put(request: Omit<HttpRequest, 'method' | 'policy'>, path: string): Promise<Declined | undefined> {
    const type = CONTENT_TYPES[path.slice(path.lastIndexOf('.') + 1)] ?? 'application/octet-stream';
    // An upload under a temporary name replaces nothing.
    const condition = request.url.startsWith(this.urlOf(path)) ? this.#conditions.take(path) : undefined;
    const headers = { 'content-type': type, ...condition, ...request.headers };
    const error = await this.send({ ...request, method: 'PUT', headers }, async (response) => {
      if (isSuccess(response)) return undefined;
      const refusal = await this.errorOf(response);
      if ([...MAY_EXIST, ...(condition ? NO_CONDITIONS : [])].includes(response.status)) return refusal;
      throw refusal;
    });
    if (!error || !condition) return error && { error };
    if (error.status === 412) await this.read(path, async () => undefined);
    // A condition that is refused although it still holds is one that the server does not understand.
    if (!NO_CONDITIONS.includes(error.status) && !this.#conditions.holds(path, condition)) return { error };
    this.#conditions.giveUp();
    return this.put(request, path);
  }

  protected errorOf(response: HttpResponse): ReturnType<typeof responseError> {
    return responseError(response, this.client.context, this.repository.advise?.(response.status));
  }

  protected async send<T>(
    request: Omit<HttpRequest, 'policy'>,
    handle: (response: HttpResponse) => Promise<T>,
  ): Promise<T> {
    const { policy, credentials, transientStatuses } = this.repository;
    // The first request goes alone: a wrong password tried dozens of times at once can lock an account.
    if (credentials && this.#firstRequest) await this.#firstRequest;
    const sent = this.client.send(
      { policy, credentials, transientStatuses, halt: this.#halt.signal, ...request },
      handle,
    );
    this.#firstRequest ??= sent;
    try {
      return await sent;
    } catch (thrown) {
      this.#halt.abort(thrown);
      throw thrown;
    }
  }
}
