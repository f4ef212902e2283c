import type { ChecksumAlgorithm } from '../../config/types.js';
import { settleAll } from '../../core/collections.js';
import { refusal } from '../../core/diagnostics.js';
import { bytesPayload } from '../../core/payload.js';
import { EMPTY_METADATA, type MavenMetadata, readMetadata, writeMetadata } from '../../formats/maven/metadata.js';
import { MalformedXml } from '../../formats/xml/reader.js';
import { readSmall } from '../../transport/read-small.js';
import type { Reader } from '../../transport/transport.js';
import { CHECKSUM_ALGORITHMS, completingWork, type FileWork, freshWork } from './files.js';

/** What one publication needs of one maven-metadata.xml. */
export interface MetadataChange {
  path: string;
  checksums: readonly ChecksumAlgorithm[];
  /** Whether another publisher's change of this kind may stand in place of ours. */
  isLastWins?: boolean;
  /** Whether it is done once it has been sent, whatever is read afterwards. */
  isSentOnce?: boolean;
  /** Returns its argument if nothing is left to change. */
  apply(metadata: MavenMetadata): MavenMetadata;
}

export interface MetadataWrite extends FileWork {
  /** What was read at that path, if anything. */
  replaces?: Buffer;
}

interface StoredMetadata {
  /** Absent if there is no such file. */
  bytes?: Buffer;
  metadata: MavenMetadata;
}

export async function fetchMetadata(transport: Reader, path: string): Promise<StoredMetadata> {
  const bytes = await readSmall(transport, path);
  try {
    return { bytes, metadata: bytes ? readMetadata(bytes) : EMPTY_METADATA };
  } catch (thrown) {
    if (!(thrown instanceof MalformedXml)) throw thrown;
    throw refusal({
      code: 'metadata-invalid',
      message: `${transport.urlOf(path)} is not Maven metadata: ${thrown.message}. To replace it could lose the versions that it should list.`,
      fix: 'If a login page answers there, check the URL and the credentials. Otherwise repair or delete that file.',
    });
  }
}

/** Merges the changes, which share one path, into what is stored there. */
export async function surveyMetadata(
  transport: Reader,
  changes: readonly [MetadataChange, ...MetadataChange[]],
  { generatesMetadata }: { generatesMetadata?: boolean },
): Promise<MetadataWrite> {
  const [{ path }] = changes;
  const { bytes, metadata } = await fetchMetadata(transport, path);
  const wanted = CHECKSUM_ALGORITHMS.filter((algorithm) =>
    changes.some(({ checksums }) => checksums.includes(algorithm)),
  );
  // Another tool may have left checksums of further kinds, which must not go stale.
  const others =
    bytes && !generatesMetadata ? CHECKSUM_ALGORITHMS.filter((algorithm) => !wanted.includes(algorithm)) : [];
  const found = await settleAll(others.map((algorithm) => readSmall(transport, `${path}.${algorithm}`)));
  const checksums = [...wanted, ...others.filter((_, index) => found[index])];

  const merged = changes.reduce((current, change) => change.apply(current), metadata);
  if (bytes && merged === metadata) {
    const work = await completingWork(transport, {
      path,
      payload: bytesPayload(bytes),
      checksums: generatesMetadata ? [] : checksums,
    });
    return { ...work, replaces: bytes };
  }
  return { ...freshWork({ path, payload: bytesPayload(writeMetadata(merged)), checksums }), replaces: bytes };
}
