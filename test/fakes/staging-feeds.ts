import { createHash } from 'node:crypto';
import { MavenServer } from './maven-server.js';
import type { Reply, Seen } from './server.js';

// Services that keep uploads to themselves until the artifact's maven-metadata.xml arrives.

const folderOf = (path: string) => path.slice(0, path.lastIndexOf('/'));
const isListing = (path: string) => /\/maven-metadata\.xml$/.test(path) && !path.includes('-SNAPSHOT/');
const digest = (algorithm: string, bytes: Buffer) => createHash(algorithm).update(bytes).digest('hex');

/** AWS CodeArtifact, after its user guide. */
export class CodeArtifact extends MavenServer {
  unfinished = new Map<string, Buffer>();

  serve(request: Seen): Reply {
    const { method, path, body, headers } = request;
    if (method !== 'PUT' || headers.authorization !== this.authorization) return super.serve(request);
    const stored = (name: string) => this.unfinished.get(name) ?? this.files.get(name);
    const [, file, algorithm] = /^(.*)\.(md5|sha1|sha256|sha512)$/.exec(path) ?? [];
    if (file) {
      const bytes = stored(file);
      if (!bytes || digest(algorithm, bytes) !== String(body)) return { status: 400 };
    }
    if (path.includes('/maven-metadata.xml')) {
      this.files.set(path, body);
      if (isListing(path)) this.#publish(folderOf(path));
    } else if (stored(path)?.equals(body) === false) {
      return { status: 409, body: 'The asset already exists with different content' };
    } else (this.files.has(file ?? path) ? this.files : this.unfinished).set(path, body);
    return { status: 200 };
  }

  #publish(artifactFolder: string) {
    for (const [path, bytes] of this.unfinished) {
      if (folderOf(folderOf(path)) === artifactFolder && this.unfinished.delete(path)) this.files.set(path, bytes);
    }
  }
}

interface Upload {
  /** The login, the artifact's folder and the version. */
  key: string;
  timestamp?: string;
  files: Map<string, Buffer>;
  isFinished: boolean;
}

/** Clojars, after its server's source. Each token has its own uploads, and reading needs no login. */
export class Clojars extends MavenServer {
  logins: string[] = [];
  /** How often its check of the name against Maven Central fails. */
  failingChecks = 0;
  #uploads: Upload[] = [];

  serve(request: Seen): Reply {
    const { method, path, body, headers } = request;
    if (method !== 'PUT') return super.serve(request);
    if (!this.logins.includes(String(headers.authorization))) return { status: 401 };
    if (/\/maven-metadata\.xml\./.test(path) && !path.includes('-SNAPSHOT/')) return { status: 201 };
    if (!/(\.(pom|jar|sha1|md5|asc|module|sig)|\/maven-metadata\.xml)$/.test(path)) return { status: 400 };
    const key = `${headers.authorization} ${folderOf(path)}/`;
    if (isListing(path)) return this.#finish(key, path, body);

    const timestamp = /-(\d{8}\.\d{6}-\d+)/.exec(path)?.[1];
    const upload = this.#uploads.findLast(
      (each) => each.key === key && (!timestamp || each.timestamp === timestamp),
    ) ?? {
      key,
      timestamp,
      files: new Map(),
      isFinished: false,
    };
    if (!this.#uploads.includes(upload)) this.#uploads.push(upload);
    if (upload.files.has(path) && !path.includes('-SNAPSHOT/'))
      return { status: 403, reason: 'Forbidden - redeploying non-snapshots is not allowed.' };
    upload.files.set(path, body);
    if (upload.isFinished) this.files.set(path, body);
    return { status: 201 };
  }

  #finish(keyStart: string, path: string, listing: Buffer): Reply {
    const upload = this.#uploads.findLast(({ key }) => key.startsWith(keyStart));
    if (!upload) return { status: 403, reason: 'Forbidden - No POM file was uploaded' };
    const isRepeated = upload.files.get(path)?.equals(listing);
    upload.files.set(path, listing);
    if (upload.isFinished || isRepeated) return { status: 201 };
    if (this.failingChecks-- > 0)
      return { status: 503, reason: 'Forbidden - failed to contact Maven Central to verify project name.' };
    for (const algorithm of ['md5', 'sha1'])
      upload.files.set(`${path}.${algorithm}`, Buffer.from(digest(algorithm, listing)));
    for (const [name, bytes] of upload.files) this.files.set(name, bytes);
    upload.isFinished = true;
    return { status: 201 };
  }
}
