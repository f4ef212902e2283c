import { settleAll } from '../../core/collections.js';
import type { Context } from '../../core/context.js';
import { refusal } from '../../core/diagnostics.js';
import { artifactPath, type Reference } from '../../formats/maven/coordinates.js';
import { readMetadata } from '../../formats/maven/metadata.js';
import { MalformedXml } from '../../formats/xml/reader.js';
import { HttpClient } from '../../transport/http/client.js';
import type { HttpPolicy } from '../../transport/http/types.js';
import { mirrorTransport, type Repository } from '../../transport/mirror.js';
import { readSmall } from '../../transport/read-small.js';

/** The versions of an artifact that any of the repositories lists. */
export async function listVersions(
  artifact: Reference,
  repositories: Repository[],
  policy: HttpPolicy,
  context: Context,
): Promise<string[]> {
  const http = new HttpClient(context);
  const path = `${artifactPath({ ...artifact, version: '' })}/maven-metadata.xml`;
  const versionsAt = async (repository: Repository): Promise<string[]> => {
    const { place } = repository;
    const transport = mirrorTransport(repository, policy, http, context);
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
