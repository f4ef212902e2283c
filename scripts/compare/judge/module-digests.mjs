import { createHash } from 'node:crypto';
import { posix } from 'node:path';

/**
 * Replaces each size and digest in a .module file that is true of the published file beside it with a fixed text.
 * That file is compared on its own, so only a wrong digest is left to differ.
 */
export function withoutTrueDigests(name, bytes, files) {
  const text = bytes.toString().replace(/\{[^{}]*"url"\s*:\s*"([^"]+)"[^{}]*\}/g, (entry, url) => {
    const content = files.get(posix.join(posix.dirname(name), url));
    if (!content) return entry;
    return entry.replace(/("(size|md5|sha1|sha256|sha512)"\s*:\s*)"?(\w+)"?/g, (field, start, key, value) => {
      // Older versions of Gradle leave out a digest's leading zeros.
      const truth = key === 'size' ? String(content.length) : createHash(key).update(content).digest('hex');
      return value.padStart(truth.length, '0') === truth ? `${start}"that of the file"` : field;
    });
  });
  return Buffer.from(text);
}
