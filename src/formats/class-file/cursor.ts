import { MalformedClass } from './class-file.js';

const TAG = { utf8: 1, integer: 3, float: 4, long: 5, double: 6, class: 7, string: 8, module: 19, package: 20 };
/** The bytes that follow each tag, except that of text. */
const ENTRY_BYTES = [0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2];

/** Unlike UTF-8, this encodes U+0000 in two bytes, and each half of a surrogate pair by itself. */
function decodeModifiedUtf8(bytes: Buffer, start: number, end: number): string {
  let position = start;
  while (position < end && (bytes[position] as number) < 0x80) position++;
  let text = bytes.toString('latin1', start, position);
  const continuation = (): number => (bytes[position++] ?? 0) & 0x3f;
  while (position < end) {
    const first = bytes[position++] as number;
    if (first < 0x80) text += String.fromCharCode(first);
    else if (first < 0xe0) text += String.fromCharCode(((first & 0x1f) << 6) | continuation());
    else text += String.fromCharCode(((first & 0x0f) << 12) | (continuation() << 6) | continuation());
  }
  return text;
}

/** A position in a class file, with its constant pool. Entries of the pool are decoded only when they are asked for. */
export class Cursor {
  position = 0;
  #offsets = new Uint32Array(0);
  readonly #texts = new Map<number, string>();

  constructor(private readonly bytes: Buffer) {}

  /** Moves on, and gives the position before. */
  skip(length: number): number {
    const start = this.position;
    this.position += length;
    if (this.position > this.bytes.length) throw new MalformedClass('it ends too early');
    return start;
  }

  u1(): number {
    return this.bytes[this.skip(1)] as number;
  }

  u2(): number {
    const start = this.skip(2);
    return ((this.bytes[start] as number) << 8) | (this.bytes[start + 1] as number);
  }

  u4(): number {
    return this.bytes.readUInt32BE(this.skip(4));
  }

  /** A table that starts with its length. */
  list<T>(readItem: () => T): T[] {
    const items: T[] = [];
    for (let left = this.u2(); left > 0; left--) items.push(readItem());
    return items;
  }

  readConstantPool(): void {
    const offsets = new Uint32Array(this.u2());
    for (let index = 1; index < offsets.length; index++) {
      offsets[index] = this.position;
      const tag = this.u1();
      if (tag !== TAG.utf8 && !ENTRY_BYTES[tag])
        throw new MalformedClass(`its constant pool has the unknown tag ${tag}`);
      this.skip(ENTRY_BYTES[tag] || this.u2());
      if (tag === TAG.long || tag === TAG.double) index++;
    }
    this.#offsets = offsets;
  }

  text(index: number = this.u2()): string {
    let text = this.#texts.get(index);
    if (text === undefined) {
      const start = this.#entry(index, TAG.utf8) + 2;
      text = decodeModifiedUtf8(this.bytes, start, start + this.bytes.readUInt16BE(start - 2));
      this.#texts.set(index, text);
    }
    return text;
  }

  name(kind: 'class' | 'module' | 'package' = 'class', index: number = this.u2()): string {
    return this.text(this.bytes.readUInt16BE(this.#entry(index, TAG[kind])));
  }

  optionalClass(): string | undefined {
    const index = this.u2();
    return index === 0 ? undefined : this.name('class', index);
  }

  /** A number or a string, as text. */
  constant(): string {
    const { bytes } = this;
    const index = this.u2();
    const start = (this.#offsets[index] ?? 0) + 1;
    switch (bytes[start - 1]) {
      case TAG.integer:
        return String(bytes.readInt32BE(start));
      case TAG.float:
        return String(bytes.readFloatBE(start));
      case TAG.long:
        return String(bytes.readBigInt64BE(start));
      case TAG.double:
        return String(bytes.readDoubleBE(start));
      case TAG.string:
        return this.text(bytes.readUInt16BE(start));
      default:
        return this.text(index);
    }
  }

  /** Where the content of an entry starts. */
  #entry(index: number, tag: number): number {
    const offset = this.#offsets[index];
    if (!offset || this.bytes[offset] !== tag)
      throw new MalformedClass(`its constant ${index} is not what it is used as`);
    return offset + 1;
  }
}
