import { type XmlNode as ParsedNode, XmlComment, XmlElement, XmlText } from '@rgrove/parse-xml';
import { readXml } from './reader.js';
import { escapeText, startTag, writeXml, type XmlNode } from './writer.js';

/** An XML document that can be changed and written again without losing its comments or unknown elements. */
export interface XmlDocument {
  /** The comments before the root, such as a licence header. */
  header: string[];
  root: XmlNode;
}

function markupOf(node: ParsedNode): string {
  if (node instanceof XmlText) return escapeText(node.text);
  if (node instanceof XmlComment) return `<!--${node.content}-->`;
  return node instanceof XmlElement ? `${startTag(node)}>${node.children.map(markupOf).join('')}</${node.name}>` : '';
}

function toNode(parsed: XmlElement): XmlNode | string {
  const { name, children } = parsed;
  const attributes = { ...parsed.attributes };
  const hasText = children.some((node) => node instanceof XmlText && node.text.trim() !== '');
  const hasElements = children.some((node) => node instanceof XmlElement);
  // Text among elements, as in a plugin's configuration, would change if it were indented.
  if (hasText && hasElements) return markupOf(parsed);
  if (hasText) return { name, attributes, content: parsed.text };
  const content = children.flatMap((node) => {
    if (node instanceof XmlElement) return toNode(node);
    return node instanceof XmlComment ? markupOf(node) : [];
  });
  return { name, attributes, content };
}

export function readXmlDocument(source: Uint8Array | string): XmlDocument {
  const parsed = readXml(source, { keepsComments: true });
  const siblings = parsed.parent?.children ?? [];
  const before = siblings.slice(0, siblings.indexOf(parsed));
  const root = toNode(parsed);
  return {
    header: before.filter((node) => node instanceof XmlComment).map(markupOf),
    root: typeof root === 'string' ? { name: parsed.name, content: parsed.text } : root,
  };
}

export function writeXmlDocument({ header, root }: XmlDocument): string {
  const xml = writeXml(root.name, root.attributes, contentOf(root));
  return xml.replace('\n', () => ['', ...header, ''].join('\n'));
}

export const contentOf = (parent: XmlNode | undefined): (XmlNode | string)[] =>
  Array.isArray(parent?.content) ? parent.content : [];

/** The child elements, or those of one name. */
export function nodesIn(parent: XmlNode | undefined, name?: string): XmlNode[] {
  return contentOf(parent).filter(
    (node): node is XmlNode => typeof node !== 'string' && (name === undefined || node.name === name),
  );
}

export function findNode(parent: XmlNode | undefined, ...path: string[]): XmlNode | undefined {
  return path.reduce((node, name) => nodesIn(node, name)[0], parent);
}

/** The text of the element at a path, trimmed as Maven does. An empty element gives `undefined`. */
export function textIn(parent: XmlNode | undefined, ...path: string[]): string | undefined {
  const content = findNode(parent, ...path)?.content;
  return typeof content === 'string' ? content.trim() || undefined : undefined;
}

export function descendantsOf(parent: XmlNode): XmlNode[] {
  return nodesIn(parent).flatMap((node) => [node, ...descendantsOf(node)]);
}

/** Adds a child behind the last of those that `order` puts before it, or at the end if `order` does not know it. */
export function insertNode(parent: XmlNode, node: XmlNode, order: readonly string[] = []): void {
  const earlier = order.slice(0, Math.max(0, order.indexOf(node.name)));
  const content = contentOf(parent);
  const index = content.findLastIndex((other) => typeof other !== 'string' && earlier.includes(other.name));
  parent.content = content.toSpliced(index < 0 ? content.length : index + 1, 0, node);
}
