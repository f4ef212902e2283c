import { join } from 'node:path';
import { readXmlFile } from '../config/xml-file.js';
import { settleAll } from '../core/collections.js';
import type { Context } from '../core/context.js';
import { type Place, refusal } from '../core/diagnostics.js';
import { isFile } from '../core/paths.js';
import { artifactPath, type Reference } from '../formats/coordinates.js';
import { readMetadata } from '../formats/maven-metadata.js';
import { child, children, childText, MalformedXml } from '../formats/xml-reader.js';
import { readSmall } from '../targets/repository/files.js';
import { parseAddress } from '../transport/address.js';
import { FileTransport } from '../transport/file.js';
import { HttpClient } from '../transport/http/client.js';
import { HttpTransport } from '../transport/http/transport.js';
import type { HttpPolicy } from '../transport/http/types.js';

export interface Repository {
  url: string;
  place?: Place;
}

/** The default of `resolveFrom`. */
export function mirrorRepositories({ home }: Context): Repository[] {
  const file = join(home, '.m2', 'settings.xml');
  const mirrors = isFile(file) ? children(child(readXmlFile(file), 'mirrors'), 'mirror') : [];
  return mirrors.flatMap((mirror) => {
    const url = childText(mirror, 'url');
    return url === undefined || childText(mirror, 'blocked') === 'true' ? [] : [{ url, place: { file } }];
  });
}

/** The versions of an artifact that any of the repositories lists. */
export async function listVersions(
  artifact: Reference,
  repositories: Repository[],
  policy: HttpPolicy,
  context: Context,
): Promise<string[]> {
  const http = new HttpClient(context);
  const path = `${artifactPath({ ...artifact, version: '' })}/maven-metadata.xml`;
  const versionsAt = async ({ url: address, place }: Repository): Promise<string[]> => {
    const url = parseAddress(address, place, policy.allowInsecureProtocol);
    const transport = url.startsWith('file:')
      ? new FileTransport(url, context)
      : new HttpTransport(http, { url, policy });
    const bytes = await readSmall(transport, path);
    try {
      return bytes ? readMetadata(bytes).versions : [];
    } catch (thrown) {
      if (!(thrown instanceof MalformedXml)) throw thrown;
      const message = `${transport.urlOf(path)} is no list of versions: ${thrown.message}.`;
      throw refusal({ code: 'reply-invalid', message, place, fix: 'Check that the URL is that of a repository.' });
    }
  };
  try {
    return (await settleAll(repositories.map(versionsAt))).flat();
  } finally {
    await http.close();
  }
}
