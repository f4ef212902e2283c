import { FileWindow } from '../content/file-window.js';
import { type DeployerError, errorMessage, type Place, refusal } from '../core/diagnostics.js';
import { formatBytes } from '../core/units.js';
import { readCentralDirectory, type ZipEntry } from '../formats/zip/central-directory.js';
import { packedBytes, unpack, unpackEach } from '../formats/zip/unpack.js';

const MIB = 1024 * 1024;
/** Classes are read in no order, so an archive up to this size is kept in memory whole. */
const SMALL_ARCHIVE_BYTES = 4 * MIB;
const MAX_CLASS_BYTES = 16 * MIB;
/** A larger entry is never unpacked. */
const MAX_ENTRY_BYTES = 128 * MIB;
/** An archive is a zip bomb if it exceeds both. Real jars unpack to about three times their size. */
const BOMB = { ratio: 50, bytes: 128 * MIB };

/** Where an archive is from, for messages. */
export interface ArchiveOrigin {
  label: string;
  place?: Place;
  fix: string;
}

const damaged = ({ label, place, fix }: ArchiveOrigin, why: string): DeployerError =>
  refusal({ code: 'content-corrupt', message: `${label} cannot be compared: ${why.replace(/\.?$/, '.')}`, place, fix });

const canUnpack = ({ size, packedSize }: ZipEntry): boolean => Math.max(size, packedSize) <= MAX_ENTRY_BYTES;

function requireNoBomb(entries: Iterable<ZipEntry>, archiveSize: number): void {
  let total = 0;
  for (const entry of entries) {
    if (entry.size > MAX_CLASS_BYTES && entry.name.endsWith('.class'))
      throw new Error(`${entry.name} unpacks to ${formatBytes(entry.size)}, as in a zip bomb`);
    if (canUnpack(entry)) total += Math.max(entry.size, entry.packedSize);
  }
  if (total > Math.max(BOMB.bytes, BOMB.ratio * archiveSize))
    throw new Error(`its ${formatBytes(archiveSize)} unpack to ${formatBytes(total)}, as those of a zip bomb do`);
}

/** A jar, an aar or another zip file, whose entries are unpacked when they are asked for. */
export class Archive {
  readonly #file: FileWindow;
  readonly #entries = new Map<string, ZipEntry>();
  /** The entries that have proved equal to one of another archive. */
  readonly #equals = new Map<ZipEntry, ZipEntry>();

  /** Takes a path or the bytes. Refuses what is no zip file, and a zip bomb. */
  constructor(
    source: string | Buffer,
    readonly origin: ArchiveOrigin,
  ) {
    try {
      this.#file = new FileWindow(source, SMALL_ARCHIVE_BYTES);
      for (const entry of readCentralDirectory(this.#file))
        if (!entry.name.endsWith('/')) this.#entries.set(entry.name, entry);
      requireNoBomb(this.#entries.values(), this.#file.size);
    } catch (thrown) {
      throw damaged(origin, errorMessage(thrown));
    }
  }

  get names(): string[] {
    return [...this.#entries.keys()];
  }

  has(name: string): boolean {
    return this.#entries.has(name);
  }

  /** Frees the bytes that can be read again. */
  release(): void {
    this.#file.release();
  }

  refusal(why: string): DeployerError {
    return damaged(this.origin, why);
  }

  read(name: string): Buffer {
    return this.#readWith(unpack, name);
  }

  /** Like `read` for each of the names that it has, but faster. */
  readEach(names: readonly string[], take: (name: string, bytes: Buffer) => void): void {
    unpackEach(
      this.#file,
      names.map((name) => this.#entries.get(name)).filter((entry) => entry !== undefined),
      ({ name }) => this.read(name),
      ({ name }, bytes) => take(name, bytes),
    );
  }

  /** Whether both archives have this entry with the same content. An entry that is too large to read counts as changed. */
  hasSame(name: string, other: Archive): boolean {
    const own = this.#entries.get(name);
    const theirs = other.#entries.get(name);
    if (!own || own.crc32 !== theirs?.crc32 || own.size !== theirs.size) return false;
    if (this.#equals.get(own) === theirs) return true;
    if (!canUnpack(own) || !canUnpack(theirs)) return false;
    const isSame =
      this.#readWith(packedBytes, name).equals(other.#readWith(packedBytes, name)) ||
      this.read(name).equals(other.read(name));
    if (isSame) this.#equals.set(own, theirs);
    return isSame;
  }

  #readWith(read: (file: FileWindow, entry: ZipEntry) => Buffer, name: string): Buffer {
    try {
      const entry = this.#entries.get(name);
      if (!entry || !canUnpack(entry)) throw new Error(entry ? 'it is too large' : 'it is missing');
      return read(this.#file, entry);
    } catch (thrown) {
      throw this.refusal(`${name} cannot be read: ${errorMessage(thrown)}`);
    }
  }
}
