import { isUtf8 } from 'node:buffer';

/** The characters of Windows-1252 for the bytes 0x80 to 0x9F. Some Node releases decode that code page as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

export function utf16Encoding(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

function decodeWindows1252(bytes: Uint8Array): string {
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
}

/** Decodes text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = utf16Encoding(bytes) ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  return encoding ? new TextDecoder(encoding).decode(bytes) : decodeWindows1252(bytes);
}

/** Finds the first invalid line of a text that mixes UTF-8 with another encoding. Neither decoding would be right. */
export function lineWithStrayByte(bytes: Buffer): number | undefined {
  if (utf16Encoding(bytes) || isUtf8(bytes)) return undefined;
  const lines = bytes.toString('latin1').split('\n');
  const isValid = (line: string): boolean => isUtf8(Buffer.from(line, 'latin1'));
  const withoutLoneBytes = (line: string): string => line.replace(/(?<![\x80-\xff])[\x80-\xff](?![\x80-\xbf])/g, '');
  const hasUtf8 = lines.some((line) => /[\xc2-\xf4][\x80-\xbf]/.test(line) && isValid(withoutLoneBytes(line)));
  return hasUtf8 ? lines.findIndex((line) => !isValid(line)) + 1 : undefined;
}
