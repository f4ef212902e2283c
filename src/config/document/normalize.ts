import { type ExternalSources, expandExternalReferences, verbatim } from '../interpolate.js';
import { Leaf, type Tree } from '../tree.js';
import { childSchema, type Schema, typesOf } from './schema.js';

const isBlank = (tree: Tree): boolean => tree instanceof Leaf && String(tree.value).trim() === '';

function normalizeLeaf(leaf: Leaf, schema: Schema | undefined, sources: ExternalSources): void {
  const definition = schema?.definition;
  if (definition === 'path' || definition === 'address' || definition === 'secret') leaf.kind = definition;
  // `${env.…}` is not expanded in a command, since a value that is pasted into a shell line could run as code.
  if (definition === 'command') leaf.value = String(leaf.value).replaceAll('${env.', verbatim('${env.'));
  expandExternalReferences(leaf, sources);
  const [text, types] = [String(leaf.value), typesOf(schema)];
  // A key such as `version` allows numbers only so that editors accept `1.10`. Its value stays text.
  if (types.includes('number')) return;
  if (types.includes('boolean') && /^(true|false)$/i.test(text)) leaf.value = text.toLowerCase() === 'true';
  if (types.includes('integer') && /^-?\d{1,9}$/.test(text)) leaf.value = Number(text);
}

/**
 * Turns freshly read text into what the schema expects: expands `${env.…}` and `${property.…}`, parses booleans and
 * integers, and drops blank values. Changes `tree` in place, and returns false if it is itself a blank value.
 */
export function normalize(tree: Tree, schema: Schema | undefined, sources: ExternalSources): boolean {
  if (tree instanceof Leaf) {
    normalizeLeaf(tree, schema, sources);
    return !isBlank(tree);
  }
  if (Array.isArray(tree)) {
    const itemSchema = childSchema(schema, tree, '0');
    const items = tree.filter((item) => normalize(item, itemSchema, sources));
    tree.length = 0;
    for (const item of items) tree.push(item);
    return true;
  }
  // `type` comes first, since a spec's type decides what its other keys are.
  const entries = Object.entries(tree).sort(([a], [b]) => Number(b === 'type') - Number(a === 'type'));
  for (const [key, value] of entries) {
    const valueSchema = childSchema(schema, tree, key);
    // An unknown key stays even when blank, for the validator to report.
    if (normalize(value, valueSchema, sources) || !valueSchema) continue;
    // A bare `compatibility:` still turns the comparison with the last release on.
    if (valueSchema.definition === 'compatibility') tree[key] = {};
    else delete tree[key];
  }
  return true;
}
