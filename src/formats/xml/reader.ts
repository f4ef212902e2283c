import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { errorMessage } from '../../core/diagnostics.js';
import { decodeText, utf16Encoding } from '../../core/encoding.js';

export type { XmlElement };

export class MalformedXml extends Error {
  constructor(
    message: string,
    readonly line?: number,
    readonly column?: number,
  ) {
    super(message);
  }
}

export function decodeXml(bytes: Uint8Array): string {
  const prolog = Buffer.from(bytes.subarray(0, 100)).toString('latin1');
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(prolog)?.[1];
  // These are told apart by their bytes, which stay right when an editor changes the encoding and not its declaration.
  const selfEvident = /^(utf-?(8|16)|(us-)?ascii|iso-8859-1|(windows-|cp)1252)$/i;
  if (declared === undefined || selfEvident.test(declared) || utf16Encoding(bytes)) return decodeText(bytes);
  try {
    return new TextDecoder(declared).decode(bytes);
  } catch {
    throw new MalformedXml(`Unknown encoding "${declared}"`, 1, 1);
  }
}

/** Returns the root element. The parser never loads an external entity or expands a declared one. */
export function readXml(
  source: Uint8Array | string,
  { keepsComments = false }: { keepsComments?: boolean } = {},
): XmlElement {
  const text = typeof source === 'string' ? source : decodeXml(source);
  try {
    return parseXml(text, { includeOffsets: true, preserveComments: keepsComments }).root as XmlElement;
  } catch (thrown) {
    if (!(thrown instanceof XmlError)) throw new MalformedXml(errorMessage(thrown));
    throw new MalformedXml(thrown.message.replace(/ \(line \d+[\s\S]*/, ''), thrown.line, thrown.column);
  }
}

/** The child elements, or those of one name. */
export function children(parent: XmlElement | undefined, name?: string): XmlElement[] {
  const elements = parent?.children.filter((node) => node instanceof XmlElement) ?? [];
  return name === undefined ? elements : elements.filter((node) => node.name === name);
}

export function child(parent: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  return path.reduce((node, name) => children(node, name)[0], parent);
}

/** Trimmed, as Maven reads it; an empty element has none. */
export function childText(parent: XmlElement | undefined, ...path: string[]): string | undefined {
  return child(parent, ...path)?.text.trim() || undefined;
}
