import type { IncomingHttpHeaders } from 'node:http';
import type { MavenSpec } from '../../config/types.js';
import type { Place } from '../../core/diagnostics.js';
import type { Body } from '../../core/payload.js';

/** A spec's settings for its requests. */
export type HttpPolicy = Pick<
  MavenSpec,
  'concurrency' | 'retries' | 'timeout' | 'allowInsecureProtocol' | 'caFile' | 'clientCertificate' | 'absentStatuses'
>;

/** What one attempt at a request logs in with. */
export interface Authorization {
  headers: Record<string, string>;
  /** Called if the server answers 401. Says whether another attempt would have a new secret. */
  renew?(): Promise<boolean>;
}

export interface Credentials {
  /** The only origin that they are ever sent to. */
  origin: string;
  /** A function where they are fetched during the run, or sign each request. */
  headers: Record<string, string> | ((request: HttpRequest) => Promise<Authorization>);
  /** Where they come from, for the message when they are refused. */
  source: string;
  place?: Place;
}

export interface HttpRequest {
  method: 'GET' | 'HEAD' | 'PUT' | 'POST' | 'PATCH' | 'DELETE' | 'MKCOL' | 'MOVE';
  url: string;
  policy: HttpPolicy;
  headers?: Record<string, string>;
  credentials?: Credentials;
  body?: Body;
  onProgress?(sent: number): void;
  /** Whether sending it twice does no harm. Default: for every method but POST. */
  isRepeatable?: boolean;
  /** Further statuses that this service gives in passing. */
  transientStatuses?: readonly number[];
  /** Whether a response is the last word, so that it is neither followed nor tried again. */
  isFinal?(response: HttpResponse): boolean;
  /** Once aborted, no further attempt starts; one under way is left to finish. */
  halt?: AbortSignal;
}

export interface HttpResponse {
  request: HttpRequest;
  /** After redirects. */
  url: string;
  status: number;
  reason: string;
  headers: IncomingHttpHeaders;
  body: AsyncIterable<Uint8Array>;
}
