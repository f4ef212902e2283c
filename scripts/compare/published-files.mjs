import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const IGNORED = /\.(md5|sha1|sha256|sha512|asc)$|\/(maven-metadata[^/]*\.xml|_remote\.repositories)$/;
const TIMESTAMPED = /(-SNAPSHOT\/[^/]*)-\d{8}\.\d{6}-\d+([^/]*)$/;

/** Maps the name of each published file to its path. Of several builds of one snapshot, the last one counts. */
export function publishedFiles(folder) {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
  return new Map(
    names
      .map((name) => name.replaceAll('\\', '/'))
      .filter((name) => !IGNORED.test(`/${name}`) && statSync(join(folder, name)).isFile())
      .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
      .map((name) => [name.replace(TIMESTAMPED, '$1-SNAPSHOT$2'), join(folder, name)]),
  );
}
