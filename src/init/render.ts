import { Document, isMap, isScalar, visit } from 'yaml';
import { keysOf, ROOT_SCHEMA } from '../config/document/schema.js';
import type { PomDocument } from '../config/types.js';

/** A map or list of plain values up to this length goes on one line. */
const SHORT_LENGTH = 90;

export interface Draft {
  file: string;
  pom: PomDocument;
  /** Above the first key. */
  heading?: string;
  /** Above each of these keys. */
  comments?: Partial<Record<keyof PomDocument, string>>;
  /** Lines for the user to fill in. */
  placeholders?: string[];
}

const asComment = (text: string): string => text.replace(/^/gm, ' ');

/** `schema` is the path by which an editor finds the schema from this file. */
export function renderDraft({ pom, heading, comments = {}, placeholders = [] }: Draft, schema: string): string {
  const values = pom as Record<string, unknown>;
  const ordered = Object.fromEntries(
    keysOf(ROOT_SCHEMA).flatMap((key) => (values[key] === undefined ? [] : [[key, values[key]]])),
  );
  const document = new Document(ordered, { aliasDuplicateObjects: false });
  visit(document, {
    Collection(_, node, path) {
      const isPlain = Object.values(node.toJSON()).every((item) => typeof item !== 'object');
      node.flow = path.length > 1 && isPlain && JSON.stringify(node).length <= SHORT_LENGTH;
    },
  });
  for (const { key } of isMap(document.contents) ? document.contents.items : []) {
    const comment = isScalar(key) ? comments[key.value as keyof PomDocument] : undefined;
    if (comment && isScalar(key)) Object.assign(key, { commentBefore: asComment(comment), spaceBefore: true });
  }
  const body = Object.keys(ordered).length > 0 ? document.toString({ lineWidth: 0, flowCollectionPadding: false }) : '';
  const toFill =
    placeholders.length > 0
      ? `\n# Maven Central needs these too:\n${placeholders.map((line) => `# ${line}\n`).join('')}`
      : '';
  return `# yaml-language-server: $schema=${schema}\n${heading ? `${heading.replace(/^/gm, '# ')}\n` : ''}${body}${toFill}`;
}
