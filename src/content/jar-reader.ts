import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import { inflateRawSync, constants as zlib } from 'node:zlib';
import { type Entry, fromRandomAccessReaderPromise } from 'yauzl';
import { requireReadable } from '../core/confinement.js';
import { DeployerError, errorMessage, refusal } from '../core/diagnostics.js';
import { LOCAL_HEADER, STORED, WindowReader } from '../formats/zip/window-reader.js';

const MAX_ENTRY_BYTES = 16 * 1024 * 1024;
const WINDOW_BYTES = 64 * 1024;
/** Room for the Huffman tables that come before the first compressed bytes. */
const DEFLATE_HEADER_BYTES = 1024;

/** A jar's index takes two small reads for each entry, so they are served from a window on the file. */
class FileWindow extends WindowReader {
  #start = 0;
  #window: Buffer = Buffer.alloc(0);

  constructor(
    private readonly file: number,
    readonly size: number,
  ) {
    super();
  }

  bytesAt(position: number, length: number): Buffer {
    if (position < this.#start || position + length > this.#start + this.#window.length) {
      const window = Buffer.allocUnsafe(Math.max(0, Math.min(Math.max(length, WINDOW_BYTES), this.size - position)));
      this.#window = window.subarray(0, readSync(this.file, window, 0, window.length, position));
      this.#start = position;
    }
    const bytes = this.#window.subarray(position - this.#start, position - this.#start + length);
    if (bytes.length < length) throw new Error('it ends too early');
    return bytes;
  }
}

export interface OpenJar {
  names: string[];
  /** A small entry, or only its first `limit` bytes. */
  read(name: string, limit?: number): Buffer | undefined;
}

function readEntry(reader: FileWindow, entry: Entry, limit: number | undefined): Buffer {
  const { fileName, uncompressedSize, compressedSize, relativeOffsetOfLocalHeader: start } = entry;
  if (limit === undefined && Math.max(uncompressedSize, compressedSize) > MAX_ENTRY_BYTES)
    throw new Error(`${fileName} is larger than 16 MiB`);
  const header = reader.bytesAt(start, LOCAL_HEADER.bytes);
  if (header.readUInt32LE(0) !== LOCAL_HEADER.signature) throw new Error(`${fileName} is not where its index says`);
  const position =
    start +
    header.length +
    header.readUInt16LE(LOCAL_HEADER.nameLengthAt) +
    header.readUInt16LE(LOCAL_HEADER.extraLengthAt);
  const stored = reader.bytesAt(position, Math.min(compressedSize, (limit ?? compressedSize) + DEFLATE_HEADER_BYTES));
  const options = { finishFlush: zlib.Z_SYNC_FLUSH, maxOutputLength: MAX_ENTRY_BYTES };
  return (entry.compressionMethod === STORED ? stored : inflateRawSync(stored, options)).subarray(0, limit);
}

/** Looks into a jar through its index, without loading the rest. Refuses one that is empty or corrupt. */
export async function readJar<T>(jar: string, look: (opened: OpenJar) => T): Promise<T> {
  requireReadable(jar);
  const file = openSync(jar, 'r');
  try {
    const reader = new FileWindow(file, fstatSync(file).size);
    if (reader.size === 0) throw new Error('it is empty');
    const entries = new Map<string, Entry>();
    for await (const entry of (await fromRandomAccessReaderPromise(reader, reader.size)).eachEntry())
      entries.set(entry.fileName, entry);
    if (entries.size === 0) throw new Error('it has no entries');
    const read = (name: string, limit?: number): Buffer | undefined => {
      const entry = entries.get(name);
      return entry && readEntry(reader, entry, limit);
    };
    return look({ names: [...entries.keys()], read });
  } catch (thrown) {
    if (thrown instanceof DeployerError) throw thrown;
    throw refusal({
      code: 'content-corrupt',
      message: `${basename(jar)} is not a readable jar: ${errorMessage(thrown).replace(/\.?$/, '.')}`,
      place: { file: jar },
      fix: 'Clean and run the build again.',
    });
  } finally {
    closeSync(file);
  }
}

export const readJarEntry = (jar: string, name: string): Promise<Buffer | undefined> =>
  readJar(jar, ({ read }) => read(name));
