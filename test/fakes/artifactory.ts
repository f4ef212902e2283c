import { createHash } from 'node:crypto';
import { FakeServer, type Reply, type Seen } from './server.js';

export const ACCESS_TOKEN = 'made-up-access-token';

const digest = (algorithm: string, bytes: Buffer) => createHash(algorithm).update(bytes).digest('hex');
const refuse = (status: number, message: string): Reply => ({
  status,
  body: JSON.stringify({ errors: [{ status, message }] }),
});

/** Artifactory under /artifactory, with the repositories `releases` and `snapshots`. It overwrites silently. */
export class Artifactory extends FakeServer {
  files = new Map<string, Buffer>();
  properties = new Map<string, string[][]>();
  builds: { name: string; number: string; project: string | null }[] = [];
  /** The checksums that a client has stated, as `path.algorithm`. */
  #stated = new Set<string>();

  serve(request: Seen): Reply {
    const { method, headers } = request;
    if (headers.authorization !== `Bearer ${ACCESS_TOKEN}`) return refuse(401, 'Bad credentials');
    const [rawPath, ...parameters] = request.url
      .split('?')[0]
      .replace(/^\/artifactory\//, '')
      .split(';');
    const path = decodeURIComponent(rawPath);
    if (path.startsWith('api/build')) return this.#build(request, path);
    const [repository] = path.split('/');
    if (!['releases', 'snapshots'].includes(repository)) return refuse(404, 'Repository not found');
    if (!path.includes('maven-metadata') && path.includes('-SNAPSHOT/') !== (repository === 'snapshots')) {
      return refuse(409, 'Rejected due to conflict in the snapshot release handling policy');
    }
    const [, target, algorithm] = /^(.*)\.(md5|sha1|sha256)$/.exec(path) ?? [];
    if (algorithm) return this.#checksum(request, path, this.files.get(target), algorithm);
    if (method === 'GET')
      return this.files.has(path) ? { status: 200, body: this.files.get(path) } : refuse(404, 'Not found');
    if (path.endsWith('-SNAPSHOT/maven-metadata.xml')) return { status: 202 };
    return this.#deploy(
      request,
      path,
      parameters.map((pair) => pair.split('=').map(decodeURIComponent)),
    );
  }

  #deploy({ headers, body }: Seen, path: string, properties: string[][]): Reply {
    const bytes =
      headers['x-checksum-deploy'] === 'true'
        ? [...this.files.values()].find((file) => digest('sha1', file) === headers['x-checksum-sha1'])
        : body;
    if (!bytes) return refuse(404, 'Checksum deploy failed. No existing file with that SHA-1');
    const stated = ['md5', 'sha1', 'sha256'].filter((algorithm) => headers[`x-checksum-${algorithm}`]);
    if (stated.some((algorithm) => headers[`x-checksum-${algorithm}`] !== digest(algorithm, bytes)))
      return refuse(409, 'Checksum policy');
    for (const algorithm of stated) this.#stated.add(`${path}.${algorithm}`);
    this.files.set(path, bytes);
    this.properties.set(path, properties);
    this.#calculateSnapshotMetadata(path);
    return { status: 201, body: JSON.stringify({ downloadUri: `${this.url}/artifactory/${path}` }) };
  }

  #calculateSnapshotMetadata(path: string) {
    const [, folder, value, timestamp, buildNumber] =
      /^(.*-SNAPSHOT\/)[^/]*?-(\d[^-]*-(\d{8}\.\d{6})-(\d+))/.exec(path) ?? [];
    if (!folder) return;
    const entries = [...this.files.keys()]
      .filter((file) => file.startsWith(folder) && file.includes(value))
      .map((file) => {
        const [, classifier = '', extension] = /^(?:-([^.]+))?\.(.*)$/.exec(file.split(value)[1]) ?? [];
        return `<snapshotVersion><classifier>${classifier}</classifier><extension>${extension}</extension><value>${value}</value></snapshotVersion>`;
      });
    const snapshot = `<snapshot><timestamp>${timestamp}</timestamp><buildNumber>${buildNumber}</buildNumber></snapshot>`;
    const metadata = `<metadata><versioning>${snapshot}<snapshotVersions>${entries.join('')}</snapshotVersions></versioning></metadata>`;
    this.files.set(`${folder}maven-metadata.xml`, Buffer.from(metadata));
  }

  /** A checksum is recorded, not stored. */
  #checksum({ method, body }: Seen, path: string, file: Buffer | undefined, algorithm: string): Reply {
    if (method === 'PUT' && path.includes('maven-metadata')) return { status: 200 };
    if (!file) return refuse(404, 'Target file not found');
    if (method === 'GET')
      return this.#stated.has(path)
        ? { status: 200, body: digest(algorithm, file) }
        : refuse(404, 'Checksum not found');
    return body.toString() === digest(algorithm, file) && this.#stated.add(path)
      ? { status: 201 }
      : refuse(409, 'Checksum mismatch');
  }

  #build({ method, headers, body, query }: Seen, path: string): Reply {
    if (method === 'GET')
      return this.builds.some(({ name, number }) => path === `api/build/${name}/${number}`)
        ? { status: 200, body: '{}' }
        : refuse(404, 'No build');
    const build = JSON.parse(body.toString());
    const isWhole =
      typeof build.number === 'string' && /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}[+-]\d{4}$/.test(build.started);
    if (headers['content-type'] !== 'application/vnd.org.jfrog.artifactory+json' || !isWhole)
      return refuse(400, 'Bad build-info');
    this.builds.push({ ...build, project: query.get('project') });
    return { status: 204 };
  }
}
