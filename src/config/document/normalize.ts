import { type ExternalSources, expandExternalReferences, verbatim } from '../interpolate.js';
import { Leaf, type Tree } from '../tree.js';
import { childSchema, type Schema, typesOf } from './schema.js';

const isBlank = (tree: Tree): boolean => tree instanceof Leaf && String(tree.value).trim() === '';

function normalizeLeaf(leaf: Leaf, schema: Schema | undefined, sources: ExternalSources): void {
  const definition = schema?.definition;
  if (definition === 'path' || definition === 'address' || definition === 'secret') leaf.kind = definition;
  // A command reads the environment itself: a value pasted into its line could run as code.
  if (definition === 'command') leaf.value = String(leaf.value).replaceAll('${env.', verbatim('${env.'));
  expandExternalReferences(leaf, sources);
  const [text, types] = [String(leaf.value), typesOf(schema)];
  // Where the schema takes numbers it means any text that looks like one.
  if (types.includes('number')) return;
  if (types.includes('boolean') && /^(true|false)$/i.test(text)) leaf.value = text.toLowerCase() === 'true';
  if (types.includes('integer') && /^-?\d{1,9}$/.test(text)) leaf.value = Number(text);
}

/**
 * Makes freshly read text what the schema expects there: expands `${env.…}` and `${property.…}`, reads booleans
 * and counts, and drops blank values. Changes `tree` in place, and says whether it has a value at all.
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
  // A spec's type decides what its other keys are.
  for (const [key, value] of Object.entries(tree).sort(([a], [b]) => Number(b === 'type') - Number(a === 'type'))) {
    const valueSchema = childSchema(schema, tree, key);
    // An unknown key stays even when blank, for the validator to report.
    if (normalize(value, valueSchema, sources) || !valueSchema) continue;
    // A bare `compatibility:` still turns the gate on.
    if (valueSchema.definition === 'compatibility') tree[key] = {};
    else delete tree[key];
  }
  return true;
}
