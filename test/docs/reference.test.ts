import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

// These pages are generated. After a change, `npm run docs` writes them again.

const schema = JSON.parse(readFileSync('schema/pom.schema.json', 'utf8'));
const definitionName = (node) => /^#\/definitions\/(\w+)$/.exec(node?.$ref)?.[1];
const hasKeys = (name: string | undefined) =>
  name && (schema.definitions[name].properties || schema.definitions[name].oneOf);
const link = (name: string) => `[${name}](#${name.toLowerCase()})`;
const cell = (text: string) => text.replaceAll('|', '\\|');

function kindOf(node): string {
  const name = definitionName(node);
  if (name)
    return hasKeys(name)
      ? link(name)
      : ['path', 'address', 'secret', 'duration'].includes(name)
        ? name
        : kindOf(schema.definitions[name]);
  if (node.enum || node.const) return (node.enum ?? [node.const]).map((value) => `\`${value}\``).join(', ');
  const types = [node.type ?? 'any'].flat();
  const words = {
    string: 'text',
    integer: 'number',
    boolean: 'true or false',
    object: 'map',
    array: `list of ${node.items ? kindOf(node.items) : 'values'}`,
  };
  return types
    .filter((type) => type !== 'number' && !(type === 'boolean' && types.includes('number')))
    .map((type) => words[type] ?? type)
    .join(' or ');
}

function rows(properties, prefix = ''): string[] {
  // A key that refers to another's description is listed there.
  return Object.entries<Record<string, never>>(properties)
    .filter(([, node]) => node.description)
    .flatMap(([key, node]) => {
      const [example] = node.examples;
      const means =
        node.description +
        (node.default === undefined ? '' : ` Default: \`${JSON.stringify(node.default).replaceAll('"', '')}\`.`);
      const shown =
        hasKeys(definitionName(node.items ?? node)) || node.properties
          ? ''
          : `\`${typeof example === 'string' ? example : JSON.stringify(example)}\``;
      return [
        `| ${[`\`${prefix}${key}\``, kindOf(node), means, shown].map(cell).join(' | ')} |`,
        ...rows(node.properties ?? {}, `${prefix}${key}.`),
      ];
    });
}

function section(name: string, node) {
  const own = rows(node.properties ?? {});
  const remarks = [
    node.description,
    node.oneOf &&
      `One of ${node.oneOf.map((option) => link(String(definitionName(option)))).join(', ')}. Each also takes the keys of ${link('defaultSpec')}.`,
    name === 'pomOverrides' && 'The [top-level](#top-level) keys that describe the library.',
  ].filter(Boolean);
  const table = own.length > 0 ? [['| Key | Takes | Means | Example |', '|---|---|---|---|', ...own].join('\n')] : [];
  return [`## ${name}`, ...remarks, ...table].join('\n\n');
}

test('the key reference is that of the schema', async () => {
  const kinds = ['path', 'address', 'secret', 'duration']
    .map((name) => `- ${name}: ${schema.definitions[name].description}`)
    .join('\n');
  const sections = Object.entries(schema.definitions)
    .filter(([name]) => hasKeys(name))
    .map(([name, node]) => section(name, node));
  const page = [
    '# Keys of pom.yaml',
    'Generated from `schema/pom.schema.json`. The kinds of text:',
    kinds,
    section('Top level', schema),
    ...sections,
  ];
  await expect(`${page.join('\n\n')}\n`).toMatchFileSnapshot('../../docs/keys.md');
});

test('the command reference is that of --help', async () => {
  const project = sandbox();
  const describe = async (words: string[]): Promise<string[]> => {
    const help = (await project.succeed([...words, '--help'])).stdout
      .replace(/\nGlobal Options:\n(.+\n)+/, '')
      .replace(/\nOptions:\n {2}-h, --help.*\n(?!.)/, '');
    const names = Array.from(
      /\nCommands:\n((?:.+\n)+)/.exec(help)?.[1].matchAll(/^ {2}(\S+)/gm) ?? [],
      (match) => match[1],
    );
    const inner = await Promise.all(names.filter((name) => name !== 'help').map((name) => describe([...words, name])));
    return [`## ${['deployer', ...words].join(' ')}\n\n\`\`\`text\n${help.trim()}\n\`\`\``, ...inner.flat()];
  };
  const page = [
    '# Commands',
    'Generated from `--help`. Every command accepts the options of `deployer` itself, and says so if it cannot use one.',
    ...(await describe([])),
  ];
  await expect(`${page.join('\n\n')}\n`).toMatchFileSnapshot('../../docs/commands.md');
});
