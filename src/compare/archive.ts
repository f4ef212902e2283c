import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { crc32, gunzipSync, inflateRawSync, type ZlibOptions } from 'node:zlib';
import { type Entry, fromRandomAccessReaderPromise } from 'yauzl';
import { sum } from '../core/collections.js';
import { type DeployerError, errorMessage, type Place, refusal } from '../core/diagnostics.js';
import { formatBytes } from '../core/units.js';
import { LOCAL_HEADER, STORED, WindowReader } from '../formats/zip/window-reader.js';

const MIB = 1024 * 1024;
const WINDOW_BYTES = 4 * MIB;
const MAX_CLASS_BYTES = 16 * MIB;
/** A larger entry is never unpacked. */
const MAX_ENTRY_BYTES = 128 * MIB;
/** Real jars unpack to about three times their size. */
const BOMB = { ratio: 50, bytes: 128 * MIB };
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0]);
const BATCH_BYTES = 2 * MIB;

/** Where an archive is from, for messages. */
export interface ArchiveOrigin {
  label: string;
  place?: Place;
  fix: string;
}

/** A window on a file, which is open only while the window moves, so that any number of archives can be at hand. */
class Window extends WindowReader {
  #start = 0;
  #bytes: Buffer;
  readonly size: number;

  constructor(private readonly source: string | Buffer) {
    super();
    this.#bytes = typeof source === 'string' ? Buffer.alloc(0) : source;
    this.size = typeof source === 'string' ? statSync(source).size : source.length;
  }

  bytesAt(position: number, length: number): Buffer {
    if (position + length > this.size) throw new Error('it ends too early');
    if (position < this.#start || position + length > this.#start + this.#bytes.length) {
      // Classes are read in no order, so the window is the whole file where that is small.
      this.#start = this.size <= WINDOW_BYTES ? 0 : position;
      const wanted = this.size <= WINDOW_BYTES ? this.size : Math.max(length, WINDOW_BYTES / 256);
      this.#bytes = Buffer.alloc(Math.min(wanted, this.size - this.#start));
      const file = openSync(this.source, 'r');
      try {
        readSync(file, this.#bytes, 0, this.#bytes.length, this.#start);
      } finally {
        closeSync(file);
      }
    }
    return this.#bytes.subarray(position - this.#start, position - this.#start + length);
  }

  release(): void {
    if (typeof this.source === 'string') this.#bytes = Buffer.alloc(0);
  }
}

const damaged = ({ label, place, fix }: ArchiveOrigin, why: string): DeployerError =>
  refusal({ code: 'content-corrupt', message: `${label} cannot be compared: ${why.replace(/\.?$/, '.')}`, place, fix });

const canUnpack = ({ uncompressedSize, compressedSize }: Entry): boolean =>
  Math.max(uncompressedSize, compressedSize) <= MAX_ENTRY_BYTES;

const limitedTo = (size: number): ZlibOptions => ({ maxOutputLength: size + 1, chunkSize: Math.max(size + 1, 64) });

function requireNoBomb(entries: Entry[], size: number): void {
  const huge = entries.find((entry) => entry.fileName.endsWith('.class') && entry.uncompressedSize > MAX_CLASS_BYTES);
  if (huge) throw new Error(`${huge.fileName} unpacks to ${formatBytes(huge.uncompressedSize)}, as in a zip bomb`);
  const total = sum(entries.filter(canUnpack).map((entry) => Math.max(entry.uncompressedSize, entry.compressedSize)));
  if (total > Math.max(BOMB.bytes, BOMB.ratio * size))
    throw new Error(`its ${formatBytes(size)} unpack to ${formatBytes(total)}, as those of a zip bomb do`);
}

/** A jar, an aar or another zip file, whose entries are unpacked when they are asked for. */
export class Archive {
  private constructor(
    private readonly window: Window,
    private readonly entries: ReadonlyMap<string, Entry>,
    readonly origin: ArchiveOrigin,
  ) {}

  /** Takes a path or the bytes. Refuses what is no zip file, and a zip bomb. */
  static async open(source: string | Buffer, origin: ArchiveOrigin): Promise<Archive> {
    try {
      const window = new Window(source);
      const entries: Entry[] = [];
      for await (const entry of (await fromRandomAccessReaderPromise(window, window.size)).eachEntry())
        if (!entry.fileName.endsWith('/')) entries.push(entry);
      requireNoBomb(entries, window.size);
      return new Archive(window, new Map(entries.map((entry) => [entry.fileName, entry])), origin);
    } catch (thrown) {
      throw damaged(origin, errorMessage(thrown));
    }
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  /** Lets go of the bytes that it can read again. */
  release(): void {
    this.window.release();
  }

  refusal(why: string): DeployerError {
    return damaged(this.origin, why);
  }

  read(name: string): Buffer {
    return this.#withEntry(name, (entry) => {
      const size = entry.uncompressedSize;
      const bytes =
        entry.compressionMethod === STORED ? this.#packed(entry) : inflateRawSync(this.#packed(entry), limitedTo(size));
      if (bytes.length !== size || crc32(bytes) !== entry.crc32) throw new Error('it does not match its checksum');
      return bytes;
    });
  }

  /** Like `read` for each name, but faster: starting zlib takes longer than unpacking a class does. */
  *readEach(names: readonly string[]): Generator<[string, Buffer]> {
    let [batch, size]: [Entry[], number] = [[], 0];
    for (const name of names) {
      const entry = this.entries.get(name);
      if (!entry || entry.compressionMethod === STORED || !canUnpack(entry)) yield [name, this.read(name)];
      else {
        batch.push(entry);
        size += entry.uncompressedSize + entry.compressedSize;
      }
      if (size < BATCH_BYTES) continue;
      yield* this.#readBatch(batch);
      [batch, size] = [[], 0];
    }
    yield* this.#readBatch(batch);
  }

  /** Whether both have this entry with the same content. One that is too large to tell counts as another. */
  hasSame(name: string, other: Archive): boolean {
    const [own, theirs] = [this.entries.get(name), other.entries.get(name)];
    if (!own || own.crc32 !== theirs?.crc32 || own.uncompressedSize !== theirs.uncompressedSize) return false;
    if (!canUnpack(own) || !canUnpack(theirs)) return false;
    const packedIn = (archive: Archive): Buffer => archive.#withEntry(name, (entry) => archive.#packed(entry));
    return packedIn(this).equals(packedIn(other)) || this.read(name).equals(other.read(name));
  }

  /** Unpacks the entries as the members of one gzip stream, which checks their sizes and checksums too. */
  #readBatch(entries: readonly Entry[]): [string, Buffer][] {
    try {
      const members = entries.flatMap((entry) => {
        const trailer = Buffer.allocUnsafe(8);
        trailer.writeUInt32LE(entry.uncompressedSize, trailer.writeUInt32LE(entry.crc32));
        return [GZIP_HEADER, this.#packed(entry), trailer];
      });
      const size = sum(entries.map((entry) => entry.uncompressedSize));
      const bytes = gunzipSync(Buffer.concat(members), limitedTo(size));
      if (bytes.length !== size) throw new Error('The entries are shorter than their index says');
      let end = 0;
      return entries.map(({ fileName, uncompressedSize }) => {
        end += uncompressedSize;
        return [fileName, bytes.subarray(end - uncompressedSize, end)];
      });
    } catch {
      // Reading them one by one names the damaged one.
      return entries.map(({ fileName }) => [fileName, this.read(fileName)]);
    }
  }

  #withEntry(name: string, read: (entry: Entry) => Buffer): Buffer {
    try {
      const entry = this.entries.get(name);
      if (!entry || !canUnpack(entry)) throw new Error(entry ? 'it is too large' : 'it is missing');
      return read(entry);
    } catch (thrown) {
      throw this.refusal(`${name} cannot be read: ${errorMessage(thrown)}`);
    }
  }

  #packed({ relativeOffsetOfLocalHeader: start, compressedSize }: Entry): Buffer {
    const header = this.window.bytesAt(start, LOCAL_HEADER.bytes);
    if (header.readUInt32LE(0) !== LOCAL_HEADER.signature) throw new Error('it is not where the index says');
    const lengths = header.readUInt16LE(LOCAL_HEADER.nameLengthAt) + header.readUInt16LE(LOCAL_HEADER.extraLengthAt);
    return this.window.bytesAt(start + header.length + lengths, compressedSize);
  }
}
