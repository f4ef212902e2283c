import { createHash, createHmac, createVerify, generateKeyPairSync } from 'node:crypto';
import { FakeServer, type Reply, type Seen } from './server.js';

const hash = (algorithm: string, data, encoding: 'hex' | 'base64' = 'hex') =>
  createHash(algorithm).update(data).digest(encoding);

export const fault = (status: number, code: string, more = '', headers = {}): Reply => ({
  status,
  headers: { 'content-type': 'application/xml', ...headers },
  body: `<?xml version="1.0" encoding="UTF-8"?>\n<Error><Code>${code}</Code><Message>As it says.</Message>${more}</Error>`,
});

/** One bucket, addressed by path. The keys of `files` start with a slash, and lack the bucket's name. */
abstract class Bucket extends FakeServer {
  name = 'example-maven';
  files = new Map<string, Buffer>();
  /** The headers that each object was stored with. */
  stored = new Map<string, Seen['headers']>();
  conditions: 'judged' | 'ignored' | 'not implemented' = 'judged';

  abstract refuse(request: Seen): Reply | undefined;
  abstract versionHeaders(key: string): Record<string, string>;
  /** None if the request has no condition. */
  abstract meets(request: Seen, key: string): boolean | undefined;

  absent = () => fault(404, 'NoSuchKey');
  etag = (key: string) => `"${hash('md5', this.files.get(key))}"`;
  text = (key: string) => this.files.get(key)?.toString();

  serve(request: Seen): Reply {
    const { method, path, headers, body } = request;
    const [, name, key] = /^\/([^/]*)(.*)/.exec(path) ?? [];
    if (name !== this.name) return fault(404, 'NoSuchBucket');
    const refusal = this.refuse(request);
    if (refusal) return refusal;
    if (method === 'DELETE') return { status: this.files.delete(key) ? 204 : 404 };
    if (method === 'GET')
      return this.files.has(key)
        ? { status: 200, headers: this.versionHeaders(key), body: this.files.get(key) }
        : this.absent();
    if (headers['content-length'] === undefined) return fault(411, 'MissingContentLength');
    if (headers['content-md5'] && headers['content-md5'] !== hash('md5', body, 'base64'))
      return fault(400, 'BadDigest');
    const meets = this.meets(request, key);
    if (meets !== undefined && this.conditions === 'not implemented') return fault(501, 'NotImplemented');
    if (meets === false && this.conditions === 'judged') return fault(412, 'PreconditionFailed');
    this.store(key, body);
    this.stored.set(key, headers);
    return { status: 200, headers: this.versionHeaders(key) };
  }

  store(key: string, bytes: Buffer | string) {
    this.files.set(key, Buffer.from(bytes));
  }
}

export const AWS_KEYS = { AWS_ACCESS_KEY_ID: 'TESTKEYID', AWS_SECRET_ACCESS_KEY: 'made-up/secret+key' };

const encodeStrictly = (text: string) =>
  encodeURIComponent(text).replace(/[!'()*]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);

/** Amazon S3. It checks Signature Version 4 with code of its own, not with the product's signer. */
export class S3 extends Bucket {
  region = 'us-east-1';
  accounts: Record<string, { secret: string; token?: string; isExpired?: boolean }> = {
    [AWS_KEYS.AWS_ACCESS_KEY_ID]: { secret: AWS_KEYS.AWS_SECRET_ACCESS_KEY },
  };
  may = { list: true, get: true, put: true };

  override absent = () => (this.may.list ? fault(404, 'NoSuchKey') : fault(403, 'AccessDenied'));
  versionHeaders = (key: string) => ({ etag: this.etag(key) });

  meets({ headers }: Seen, key: string) {
    if (headers['if-none-match']) return !this.files.has(key);
    return headers['if-match'] ? this.files.has(key) && headers['if-match'] === this.etag(key) : undefined;
  }

  refuse({ method, url, headers, body }: Seen) {
    const form = /^AWS4-HMAC-SHA256 Credential=(\w+)\/(\S+?), ?SignedHeaders=(\S+?), ?Signature=(\w+)$/;
    const [, id, scope, signedNames, signature] = form.exec(headers.authorization ?? '') ?? [];
    if (!id) return fault(403, 'AccessDenied');
    if (scope.split('/')[1] !== this.region)
      return fault(400, 'AuthorizationHeaderMalformed', `<Region>${this.region}</Region>`);
    const [account, token] = [this.accounts[id], headers['x-amz-security-token']];
    if (!account || (account.token && !token)) return fault(403, 'InvalidAccessKeyId');
    if (token !== account.token) return fault(400, 'InvalidToken');
    if (account.isExpired) return fault(400, 'ExpiredToken', `<Token-0>${token}</Token-0>`);

    const [names, bodyHash] = [signedNames.split(';'), headers['x-amz-content-sha256']];
    const mustBeSigned = Object.keys(headers).filter((name) => /^(host$|content-md5$|x-amz-)/.test(name));
    if (mustBeSigned.some((name) => !names.includes(name))) return fault(403, 'AccessDenied');
    if (bodyHash !== 'UNSIGNED-PAYLOAD' && bodyHash !== hash('sha256', body))
      return fault(400, 'XAmzContentSHA256Mismatch');
    // S3 reads a plus sign in a path as a space.
    const path = url.split('/').map((part) => encodeStrictly(decodeURIComponent(part.replaceAll('+', ' '))));
    const lines = names.map((name) => `${name}:${headers[name]}\n`).join('');
    const canonical = [method, path.join('/'), '', lines, signedNames, bodyHash].join('\n');
    const text = ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope, hash('sha256', canonical)].join('\n');
    const expected = [...scope.split('/'), text].reduce(
      (key, part) => createHmac('sha256', key).update(part).digest(),
      Buffer.from(`AWS4${account.secret}`),
    );
    if (expected.toString('hex') !== signature) return fault(403, 'SignatureDoesNotMatch');
    return (method === 'GET' ? this.may.get : this.may.put) ? undefined : fault(403, 'AccessDenied');
  }

  /** The keys of a spec that publishes here. */
  keys = (s3 = '') => `repositoryUrl: "s3://${this.name}", s3: {endpoint: "${this.url}", ${s3}}`;
}

export const GOOGLE_TOKEN = 'ya29.made-up-access-token';

/** The XML API of Cloud Storage. It passes over `If-Match` and `If-None-Match` on a write, as Google's does. */
export class CloudStorage extends Bucket {
  token = GOOGLE_TOKEN;
  #generations = new Map<string, string>();
  #clock = 1_700_000_000_000_000;

  versionHeaders = (key: string) => ({ etag: this.etag(key), 'x-goog-generation': String(this.#generations.get(key)) });

  meets({ headers }: Seen, key: string) {
    const wanted = headers['x-goog-if-generation-match'];
    return wanted === undefined ? undefined : wanted === (this.files.has(key) ? this.#generations.get(key) : '0');
  }

  refuse({ headers: { authorization } }: Seen) {
    if (!authorization) return fault(403, 'AccessDenied');
    return authorization === `Bearer ${this.token}` ? undefined : fault(401, 'AuthenticationRequired');
  }

  override store(key: string, bytes: Buffer | string) {
    super.store(key, bytes);
    this.#generations.set(key, String(++this.#clock));
  }

  keys = () => `repositoryUrl: "gs://${this.name}", gcs: {endpoint: "${this.url}"}`;
}

/** Google's OAuth server, with one service account and one person. */
export class GoogleTokens extends FakeServer {
  #pair = generateKeyPairSync('rsa', { modulusLength: 2048 });
  #person = { client_id: 'client', client_secret: 'client-secret', refresh_token: '1//refresh-me' };

  serviceAccount = () =>
    JSON.stringify({
      type: 'service_account',
      client_email: 'publisher@example.org',
      private_key: this.#pair.privateKey.export({ type: 'pkcs8', format: 'pem' }),
      token_uri: `${this.url}/token`,
    });

  person = () => JSON.stringify({ type: 'authorized_user', ...this.#person, token_uri: `${this.url}/token` });

  serve({ method, headers, body }: Seen): Reply {
    const form = Object.fromEntries(new URLSearchParams(body.toString()));
    const isForm = method === 'POST' && headers['content-type'] === 'application/x-www-form-urlencoded';
    if (!isForm || !this.#grants(form)) return { status: 400, body: '{"error": "invalid_grant"}' };
    return {
      status: 200,
      body: JSON.stringify({ access_token: GOOGLE_TOKEN, expires_in: 3599, token_type: 'Bearer' }),
    };
  }

  #grants({ grant_type, assertion = '', ...rest }: Record<string, string>) {
    if (grant_type === 'refresh_token')
      return Object.entries(this.#person).every(([name, value]) => rest[name] === value);
    const [header, claims, signature] = assertion.split('.');
    const { iss, aud, scope, iat, exp } = JSON.parse(Buffer.from(claims, 'base64url').toString());
    return (
      grant_type === 'urn:ietf:params:oauth:grant-type:jwt-bearer' &&
      createVerify('RSA-SHA256').update(`${header}.${claims}`).verify(this.#pair.publicKey, signature, 'base64url') &&
      iss === 'publisher@example.org' &&
      aud === `${this.url}/token` &&
      scope.endsWith('/cloud-platform') &&
      exp > Date.now() / 1000 &&
      exp - iat <= 3600
    );
  }
}
