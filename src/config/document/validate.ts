import type { ErrorObject } from 'ajv';
import type { Diagnostics, Place, Problem } from '../../core/diagnostics.js';
import { chooseFrom, closest } from '../../core/suggest.js';
import { validate } from '../../generated/validate.js';
import { isMap, Leaf, leavesOf, nodeAt, type Tree, textAt, toData } from '../tree.js';
import { keyPlaces, startPlaces } from './read-yaml.js';
import { alternatives, childSchema, keysOf, ROOT_SCHEMA, type Schema, schemaAt, typesOf } from './schema.js';

/** Names that other tools use, each with the keys of ours that may be meant. */
const OTHER_NAMES: Record<string, string[]> = {
  groupid: ['group'],
  username: ['user'],
  distribution: ['dist'],
  javadoc: ['docs'],
  passphrase: ['password'],
  url: ['repositoryUrl', 'directory'],
  repositoryurl: ['directory'],
  path: ['directory', 'file'],
  credentials: ['auth'],
  repositories: ['specs'],
  tag: ['tags'],
};

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  number: 'text',
  boolean: 'true or false',
  integer: 'a whole number',
  array: 'a list',
  object: 'a map of keys',
};

const placeOfNode = (node: Tree | undefined): Place | undefined =>
  node && (node instanceof Leaf ? node.origin : (startPlaces.get(node) ?? leavesOf(node)[0]?.[1].origin));

const placeOfKey = (node: Tree | undefined): Place | undefined => (node && keyPlaces.get(node)) ?? placeOfNode(node);

const nameOf = (path: readonly string[]): string =>
  path.length === 0 ? 'A document' : `"${path.join('.').replace(/\.(\d+)(?=\.|$)/g, '[$1]')}"`;

function exampleFix(schema: Schema | undefined, key: string | undefined): string {
  const example = schema?.examples?.[0];
  const shown = typeof example === 'object' ? JSON.stringify(example) : example;
  const prefix = key === undefined || /^\d+$/.test(key) ? '' : `${key}: `;
  const keys = keysOf(schema);
  if (shown !== undefined) return `For example, ${prefix}${shown}`;
  return keys.length > 0 ? `Write "key: value" lines, with the keys ${keys.join(', ')}.` : 'Write a single value.';
}

function unknownKeyFix(key: string, path: readonly string[], schema: Schema | undefined): string {
  const known = keysOf(schema);
  if (key === 'auth' && path.at(-1) === 'defaultSpec') return 'Credentials belong to one spec: move "auth" into it.';
  const renamed = Object.hasOwn(OTHER_NAMES, key.toLowerCase()) ? OTHER_NAMES[key.toLowerCase()] : [];
  const likely = renamed?.find((name) => known.includes(name)) ?? closest(key, known);
  if (likely) return `Did you mean "${likely}"?`;
  if (path.length > 0 && keysOf(ROOT_SCHEMA).includes(key))
    return `"${key}" is a top-level key: check its indentation.`;
  const owner = known.find((name) => keysOf(childSchema(schema, undefined, name)).includes(key));
  return owner ? `"${key}" belongs under "${owner}": check its indentation.` : `Known keys here: ${known.join(', ')}.`;
}

function explain({ keyword, params, instancePath }: ErrorObject, root: Tree): Problem | undefined {
  const path = instancePath
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  const [node, schema, name] = [nodeAt(root, ...path), schemaAt(root, path), nameOf(path)];
  const invalid = (expected: string, fix: string = exampleFix(schema, path.at(-1))): Problem => ({
    code: 'value-invalid',
    message: `${name} must be ${expected}.`,
    place: placeOfNode(node),
    fix,
  });
  // A value with an unset variable is reported as such, and only if a command uses it.
  if (node instanceof Leaf && node.problem) return undefined;

  switch (keyword) {
    case 'additionalProperties': {
      const key = String(params.additionalProperty);
      return {
        code: 'key-unknown',
        message: `Unknown key "${key}"${path.length > 0 ? ` in ${name}` : ''}.`,
        place: placeOfKey(nodeAt(node, key)),
        fix: unknownKeyFix(key, path, schema),
      };
    }
    case 'required': {
      const key = String(params.missingProperty);
      const keySchema = childSchema(schema && (alternatives(schema)[0] ?? schema), node, key);
      const message = `${name} has no "${key}".`;
      return { code: 'key-missing', message, place: placeOfNode(node), fix: exampleFix(keySchema, key) };
    }
    case 'discriminator': {
      const types = alternatives(schema ?? {}).map((option) => String(option.properties?.type?.const));
      const [type, place] = [textAt(node, 'type') ?? '', placeOfNode(nodeAt(node, 'type'))];
      const fix = chooseFrom(type, types, 'types');
      return place && { code: 'value-invalid', message: `Unknown spec type "${type}".`, place, fix };
    }
    case 'propertyNames':
      return {
        code: 'value-invalid',
        message: `"${params.propertyName}" cannot be a name in ${name}.`,
        place: placeOfKey(nodeAt(node, String(params.propertyName))),
        fix: 'Start with a letter, and go on with letters, digits, ".", "-" and "_".',
      };
    case 'type':
      return invalid([...new Set(typesOf(schema).map((type) => TYPE_NAMES[type]))].join(', or '));
    case 'enum':
      return node instanceof Leaf
        ? invalid(
            `one of its known values, not "${node.value}"`,
            chooseFrom(String(node.value), schema?.enum?.map(String) ?? [], 'values'),
          )
        : undefined;
    case 'minimum':
    case 'maximum':
      return invalid(`from ${schema?.minimum} to ${schema?.maximum}`);
    default:
      // A pattern that fails on a map is about a key's name, which `propertyNames` reports.
      return isMap(node)
        ? undefined
        : invalid('in another form', `${schema?.description} ${exampleFix(schema, path.at(-1))}`);
  }
}

/** Reports every way in which the tree breaks the schema, and says whether there was none. */
export function validateTree(tree: Tree, diagnostics: Diagnostics): boolean {
  if (validate(toData(tree))) return true;
  const problems = (validate.errors ?? []).flatMap((error) => explain(error, tree) ?? []);
  problems.sort((a, b) => (a.place?.line ?? 0) - (b.place?.line ?? 0));
  for (const problem of problems) diagnostics.error(problem);
  return problems.length === 0;
}
