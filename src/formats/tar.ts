const BLOCK = 512;
const FIELDS = { name: [0, 100], size: [124, 136], type: [156, 157], link: [157, 257], prefix: [345, 500] } as const;

/** The entries of a tar archive by name, without their times and owners. Throws a `SyntaxError` for a damaged one. */
export function readTar(bytes: Buffer): Map<string, Buffer> {
  const entries = new Map<string, Buffer>();
  let longName: string | undefined;
  for (let at = 0; at + BLOCK <= bytes.length && bytes[at] !== 0; ) {
    const field = (key: keyof typeof FIELDS): string =>
      bytes.toString('utf8', at + FIELDS[key][0], at + FIELDS[key][1]).replace(/\0.*/s, '');
    const [size, type] = [Number.parseInt(field('size'), 8), field('type')];
    if (!(size >= 0 && at + BLOCK + size <= bytes.length)) throw new SyntaxError('An entry has no valid size');
    const body = bytes.subarray(at + BLOCK, at + BLOCK + size);
    // GNU and POSIX each put a long name into an entry of its own, before the one that it names.
    if (type === 'L') longName = body.toString().replace(/\0.*/s, '');
    else if (type === 'x') longName = /^\d+ path=(.*)$/m.exec(body.toString())?.[1];
    else {
      const name = longName ?? [field('prefix'), field('name')].filter(Boolean).join('/');
      entries.set(name, size > 0 ? body : Buffer.from(field('link')));
      longName = undefined;
    }
    at += BLOCK * (1 + Math.ceil(size / BLOCK));
  }
  return entries;
}
