import { gunzipSync } from 'node:zlib';
import { unzipSync } from 'fflate';

const BLOCK = 512;

function untar(bytes) {
  const entries = new Map();
  const field = (start, length) => bytes.toString('utf8', start, start + length).replace(/\0.*/s, '');
  let longName;
  for (let at = 0; at + BLOCK <= bytes.length && bytes[at] !== 0; ) {
    const [size, type] = [Number.parseInt(field(at + 124, 12), 8), field(at + 156, 1)];
    if (!(size >= 0)) throw new Error('This is no tar file.');
    const content = bytes.subarray(at + BLOCK, at + BLOCK + size);
    // GNU and POSIX each put a long name into an entry of its own, before the one that it names.
    if (type === 'L') longName = field(at + BLOCK, size);
    else if (type === 'x') longName = /^\d+ path=(.*)$/m.exec(content.toString())?.[1];
    else {
      entries.set(longName ?? [field(at + 345, 155), field(at, 100)].filter(Boolean).join('/'), content);
      longName = undefined;
    }
    at += BLOCK * (1 + Math.ceil(size / BLOCK));
  }
  return entries;
}

const unzip = (bytes) => new Map(Object.entries(unzipSync(bytes)).map(([name, data]) => [name, Buffer.from(data)]));

/** The contents of an archive's entries by name. A file that is no archive, or a broken one, gives undefined. */
export function entriesOf(name, bytes) {
  try {
    if (/\.(tar\.gz|tgz)$/.test(name)) return untar(gunzipSync(bytes));
    return bytes.toString('latin1', 0, 2) === 'PK' ? unzip(bytes) : undefined;
  } catch {
    return undefined;
  }
}
