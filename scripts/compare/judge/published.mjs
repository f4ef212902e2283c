import { posix } from 'node:path';

export const CHECKSUM = /\.(md5|sha1|sha256|sha512)$/;
export const METADATA = /(^|\/)maven-metadata\.xml$/;

const IGNORED = /\.asc$|\/(maven-metadata[^/]*\.xml|_remote\.repositories)$/;
const TIMESTAMPED = /(-SNAPSHOT\/[^/]*)-\d{8}\.\d{6}-\d+([^/]*)$/;

/** A repository's files, with snapshots named as such. Of several builds of one snapshot, the last one counts. */
export function filesOf({ files }) {
  const sorted = [...files].sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }));
  return new Map(sorted.map(([name, bytes]) => [name.replace(TIMESTAMPED, '$1-SNAPSHOT$2'), bytes]));
}

/** The files of these repositories, without signatures, checksums and metadata. */
export function artifactsOf(...repositories) {
  const all = repositories.flatMap((repository) => [...filesOf(repository)]);
  return new Map(all.filter(([name]) => !CHECKSUM.test(name) && !IGNORED.test(`/${name}`)));
}

/** A module is named by the folder of its files: group, artifactId and version. */
export const moduleOf = (name) => posix.dirname(name);
export const modulesOf = (...repositories) => new Set([...artifactsOf(...repositories).keys()].map(moduleOf));
export const holdersOf = (module, repositories) => repositories.filter((each) => modulesOf(each).has(module));
