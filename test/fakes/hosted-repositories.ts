import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { MavenServer } from './maven-server.js';
import type { Reply, Seen } from './server.js';

// Services that are reached through the maven type, each with the ways in which it differs from a plain server.

const digest = (algorithm: string, bytes: Buffer) => createHash(algorithm).update(bytes).digest('hex');
const splitChecksum = (path: string) => /^(.*)\.(md5|sha1|sha256|sha512)$/.exec(path)?.slice(1) ?? [];
const isMetadata = (path: string) => /\/maven-metadata\.xml(\.\w+)?$/.test(path);

/** Hosted repositories `releases` and `snapshots`, with redeploying disabled. It explains itself in the reason phrase. */
export class Nexus3 extends MavenServer {
  /** 400 in older builds. */
  redeployStatus = 409;
  isReadOnly = false;

  serve(request: Seen): Reply {
    const { method, path, body, headers } = request;
    if (headers.authorization !== this.authorization) return super.serve(request);
    if (!/^\/repository\/(releases|snapshots)\//.test(path)) return { status: 404, reason: 'Repository not found' };
    const policy = path.startsWith('/repository/snapshots/') ? 'SNAPSHOT' : 'RELEASE';
    const version = isMetadata(path) ? /[^/]+-SNAPSHOT(?=\/)/.exec(path)?.[0] : path.split('/').at(-2);
    if (version && version.endsWith('-SNAPSHOT') !== (policy === 'SNAPSHOT')) {
      const reason = `Repository version policy: ${policy} does not allow version: ${version}`;
      return { status: method === 'PUT' ? 400 : 404, reason };
    }
    if (method !== 'PUT') return super.serve(request);
    if (this.isReadOnly) return { status: 400, reason: 'releases is read-only' };
    const [file] = splitChecksum(path);
    if (file && !/^[0-9a-f]+$/.test(String(body))) return { status: 400, reason: 'Not a Maven2 digest' };
    const isExempt = file || isMetadata(path) || path.endsWith('.asc');
    if (this.files.has(path) && !isExempt) {
      const reason = this.redeployStatus === 400 ? `${path} cannot be updated` : 'redeploy is not allowed';
      return { status: this.redeployStatus, reason };
    }
    return super.serve(request);
  }
}

/** Project 7's registry. It takes duplicates, computes checksums itself, and sends downloads on to `storage`. */
export class GitLab extends MavenServer {
  token = 'job-token-value';
  storage: MavenServer | undefined;
  /** Where it redirects for a file that it lacks, if requests are forwarded. */
  central: MavenServer | undefined;
  /** The folder of each package that it has made. An upload that finds none makes one, which takes a moment. */
  packages: string[] = [];

  async receive(request: Seen): Promise<Reply> {
    const folder = request.path.replace(/\/[^/]+$/, '');
    if (request.method === 'PUT' && !this.packages.includes(folder)) {
      await sleep(100);
      this.packages.push(folder);
    }
    const reply = this.serve(request);
    if (request.method !== 'GET' || reply.status !== 404 || !this.central) return reply;
    return {
      status: 302,
      headers: { location: request.path.replace(/.*\/packages\/maven/, `${this.central.url}/maven2`) },
    };
  }

  intercept = (request: Seen) => this.receive(request);

  serve(request: Seen): Reply {
    const { method, path, body, headers } = request;
    if (headers['job-token'] !== this.token) return { status: 401 };
    if (method === 'PUT' && !path.startsWith('/api/v4/projects/7/packages/maven/')) return { status: 404 };
    const [file, algorithm] = splitChecksum(path);
    if (algorithm === 'md5' || algorithm === 'sha1') {
      const stored = this.files.get(file);
      if (method === 'PUT' && algorithm === 'md5') return { status: 200 };
      if (!stored) return { status: 404 };
      if (method !== 'PUT') return { status: 200, body: digest(algorithm, stored) };
      return { status: String(body) === digest(algorithm, stored) ? 204 : 409 };
    }
    const stored = this.files.get(path);
    if (method !== 'GET' || !stored || !this.storage) return super.serve(request);
    this.storage.files.set(path, stored);
    return { status: 302, headers: { location: `${this.storage.url}${path}?signature=ticket` } };
  }
}

/** It stores no checksums, refuses duplicates, and makes the list of versions itself, but none of a group's plugins. */
export class Gitea extends MavenServer {
  isOverQuota = false;

  serve(request: Seen): Reply {
    const { method, path, body, headers } = request;
    if (headers.authorization !== this.authorization) return { status: 401 };
    const [file = path, algorithm] = splitChecksum(path);
    const isListing = isMetadata(file) && !file.includes('-SNAPSHOT/');
    if (method === 'PUT' && isListing) return { status: 200 };
    const stored = isListing ? this.#listing(file) : this.files.get(file);
    if (method === 'PUT' && !algorithm) {
      if (this.isOverQuota) return { status: 403, body: 'quota exceeded' };
      return stored && !isMetadata(path) ? { status: 409 } : super.serve(request);
    }
    if (!stored) return { status: 404 };
    if (method !== 'PUT') return { status: 200, body: algorithm ? digest(algorithm, stored) : stored };
    return String(body) === digest(algorithm, stored) ? { status: 200 } : { status: 400, body: 'hash mismatch' };
  }

  #listing(path: string) {
    const folder = path.replace('maven-metadata.xml', '');
    const paths = [...this.files.keys()].filter((each) => each.startsWith(folder));
    const parts = paths.map((each) => each.slice(folder.length).split('/')).filter(({ length }) => length === 2);
    const versions = [...new Set(parts.map(([version]) => version))];
    const list = versions.map((version) => `<version>${version}</version>`).join('');
    if (!list) return undefined;
    return Buffer.from(
      `<metadata><versioning><latest>${versions.at(-1)}</latest><versions>${list}</versions></versioning></metadata>`,
    );
  }
}

/** One feed for releases and snapshots. It never replaces a file, and answers a bad login with its sign-in page. */
export class AzureArtifacts extends MavenServer {
  serve(request: Seen): Reply {
    const { method, path, headers } = request;
    if (headers.authorization !== this.authorization)
      return { status: 203, headers: { 'content-type': 'text/html' }, body: '<html><body>Sign in</body></html>' };
    if (!/^\/\w+\/\w+\/_packaging\/\w+\/maven\/v1\//.test(path)) return { status: 404 };
    if (method === 'PUT' && this.files.has(path) && !isMetadata(path))
      return { status: 409, body: 'The feed already contains this file.' };
    return super.serve(request);
  }
}

/** The repositories `releases` and `snapshots`, without redeployment. The client keeps the metadata. */
export class Reposilite extends MavenServer {
  absentStatus = 404;

  serve(request: Seen): Reply {
    const { method, path, headers } = request;
    if (headers.authorization !== this.authorization) return super.serve(request);
    if (!/^\/(releases|snapshots)\//.test(path)) return { status: 404 };
    if (method !== 'PUT') return this.files.has(path) ? super.serve(request) : { status: this.absentStatus };
    if (this.files.has(path) && !isMetadata(path)) return { status: 409, body: 'Redeployment is not allowed' };
    return { ...super.serve(request), status: 200 };
  }
}
