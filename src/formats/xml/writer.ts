export interface XmlNode {
  name: string;
  attributes?: Record<string, string | undefined>;
  /** Text, or child elements. A string among the children is markup, written as it is. */
  content: string | (XmlNode | string)[];
  /** Written at the end of the element's line. */
  comment?: string;
}

export type XmlChild = XmlNode | string | undefined;

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const escapeCharacter = (character: string): string => ESCAPES[character] ?? `&#${character.charCodeAt(0)};`;

// A parser would turn a raw carriage return into a line feed, and white space in an attribute into a space.
export const escapeText = (text: string): string => text.replace(/[&<>\r]/g, escapeCharacter);
const escapeAttribute = (text: string): string => text.replace(/[&<>"\r\n\t]/g, escapeCharacter);

/** The first character that XML 1.0 cannot hold in any form. */
export function findIllegalCharacter(text: string): string | undefined {
  return /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u.exec(text)?.[0];
}

/** An element with text; none where there is no value. */
export function textElement(name: string, value: string | number | boolean | undefined): XmlNode | undefined {
  return value === undefined ? undefined : { name, content: String(value) };
}

/** An element with children; none where it would be empty. */
export function element(name: string, children: readonly XmlChild[] | undefined): XmlNode | undefined {
  const content = children?.filter((child) => child !== undefined) ?? [];
  return content.length === 0 ? undefined : { name, content };
}

/** An element's start tag, without its closing bracket. */
export function startTag(node: Pick<XmlNode, 'name' | 'attributes'>): string {
  const attributes = Object.entries(node.attributes ?? {}).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${escapeAttribute(value)}"`,
  );
  return `<${node.name}${attributes.join('')}`;
}

export function renderXml(node: XmlNode | string, indent: string = ''): string {
  if (typeof node === 'string') return `${indent}${node}\n`;
  const tag = indent + startTag(node);
  const end = node.comment === undefined ? '\n' : ` <!-- ${node.comment.replace(/-(?=-)/g, '- ')} -->\n`;
  if (node.content.length === 0) return `${tag}/>${end}`;
  if (typeof node.content === 'string') return `${tag}>${escapeText(node.content)}</${node.name}>${end}`;
  const children = node.content.map((child) => renderXml(child, `${indent}  `)).join('');
  return `${tag}>${end}${children}${indent}</${node.name}>\n`;
}

export function writeXml(name: string, attributes: XmlNode['attributes'], children: readonly XmlChild[]): string {
  const root: XmlNode = { name, attributes, content: children.filter((child) => child !== undefined) };
  return `<?xml version="1.0" encoding="UTF-8"?>\n${renderXml(root)}`;
}
