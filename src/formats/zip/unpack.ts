import { constants, crc32, gunzipSync, inflateRawSync, type ZlibOptions } from 'node:zlib';
import type { ByteRanges, ZipEntry } from './central-directory.js';
import { HEADER_BYTES, METHODS, SIGNATURES } from './records.js';

const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0]);
const GZIP_TRAILER_BYTES = 8;
const BATCH_BYTES = 1024 * 1024;
/** Room for the Huffman tables that come before the first compressed bytes. */
const DEFLATE_HEADER_BYTES = 1024;

/** The spare byte shows an entry that is longer than the index says. */
const limitedTo = (size: number): ZlibOptions => ({ maxOutputLength: size + 1, chunkSize: Math.max(size + 1, 64) });

/** An entry as it lies in the file, or its first `limit` bytes. */
export function packedBytes(file: ByteRanges, { offset, packedSize }: ZipEntry, limit: number = packedSize): Buffer {
  const header = file.bytesAt(offset, HEADER_BYTES.local);
  if (header.readUInt32LE(0) !== SIGNATURES.local) throw new Error('it is not where the index says');
  const nameAndExtraFields = header.readUInt16LE(26) + header.readUInt16LE(28);
  return file.bytesAt(offset + HEADER_BYTES.local + nameAndExtraFields, Math.min(packedSize, limit));
}

/** Throws if the entry does not match its size or its checksum. */
export function unpack(file: ByteRanges, entry: ZipEntry): Buffer {
  const packed = packedBytes(file, entry);
  const bytes = entry.method === METHODS.stored ? packed : inflateRawSync(packed, limitedTo(entry.size));
  if (bytes.length !== entry.size || crc32(bytes) !== entry.crc32) throw new Error('it does not match its checksum');
  return bytes;
}

/** The first bytes of an entry of any size. */
export function unpackStart(file: ByteRanges, entry: ZipEntry, length: number): Buffer {
  const packed = packedBytes(file, entry, length + DEFLATE_HEADER_BYTES);
  const isStored = entry.method === METHODS.stored;
  return (isStored ? packed : inflateRawSync(packed, { finishFlush: constants.Z_SYNC_FLUSH })).subarray(0, length);
}

/** Unpacks the entries as the members of one gzip stream, which checks their sizes and checksums too. */
function unpackBatch(file: ByteRanges, entries: readonly ZipEntry[]): Buffer | undefined {
  const framing = GZIP_HEADER.length + GZIP_TRAILER_BYTES;
  const stream = Buffer.allocUnsafe(entries.reduce((length, entry) => length + entry.packedSize + framing, 0));
  let [position, size] = [0, 0];
  try {
    for (const entry of entries) {
      stream.set(GZIP_HEADER, position);
      stream.set(packedBytes(file, entry), position + GZIP_HEADER.length);
      position += entry.packedSize + framing;
      stream.writeUInt32LE(entry.size, stream.writeUInt32LE(entry.crc32, position - GZIP_TRAILER_BYTES));
      size += entry.size;
    }
    const bytes = gunzipSync(stream, limitedTo(size));
    return bytes.length === size ? bytes : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Unpacks many small entries at once, since starting zlib takes longer than unpacking a class does. `unpackAlone` gets
 * the entries that are large or stored, and those of a damaged batch, so that it can name the damaged one.
 */
export function unpackEach(
  file: ByteRanges,
  entries: readonly ZipEntry[],
  unpackAlone: (entry: ZipEntry) => Buffer,
  take: (entry: ZipEntry, bytes: Buffer) => void,
): void {
  let batch: ZipEntry[] = [];
  let batchBytes = 0;
  const flush = (): void => {
    const bytes = batch.length > 1 ? unpackBatch(file, batch) : undefined;
    let end = 0;
    for (const entry of batch) {
      end += entry.size;
      take(entry, bytes ? bytes.subarray(end - entry.size, end) : unpackAlone(entry));
    }
    [batch, batchBytes] = [[], 0];
  };
  for (const entry of entries) {
    const entryBytes = entry.size + entry.packedSize;
    if (entry.method !== METHODS.deflated || entryBytes > BATCH_BYTES / 16) take(entry, unpackAlone(entry));
    else {
      batch.push(entry);
      batchBytes += entryBytes;
      if (batchBytes >= BATCH_BYTES) flush();
    }
  }
  flush();
}
