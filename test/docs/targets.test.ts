import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { areaOf, importsFrom, type Source, sourcesBeside } from '../support/sources.js';

// Holds the claim of docs/architecture.md that a repository type is its schema, one folder and one entry of a table.

const { definitions } = JSON.parse(readFileSync('schema/pom.schema.json', 'utf8'));
const TYPES: string[] = definitions.spec.oneOf.map(
  ({ $ref }) => definitions[$ref.split('/').at(-1)].properties.type.const,
);
const folderOf = (type: string) => `targets/${type.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}/`;

const sources = sourcesBeside('targets/table.ts');

/** These words also name a build tool, a forge and a scope of git's settings, so they count only beside `type`. */
const AMBIGUOUS = ['maven', 'github', 'local'];

function namesType(source: Source, type: string) {
  const capitalised = type[0].toUpperCase() + type.slice(1);
  const patterns = [
    AMBIGUOUS.includes(type) ? `[tT]ype'?\\)?(:| [=!]==) '${type}'` : `'${type}'`,
    `'deploy${capitalised}'`,
    `\\b(targets|types)\\.${type}\\b`,
    // The maven spec defines the keys that all types share, such as `retries`, so any code may use its type.
    ...(type === 'maven' ? [] : [`\\b${capitalised}Spec\\b`]),
  ];
  return new RegExp(patterns.join('|')).test(source.code) || importsFrom(source, folderOf(type));
}

/** By the folder that names a type. None of these has to change for a new type. */
const EXCEPTIONS = {
  'api: sonatype': '`deployer key` prepares a key for Maven Central, so that spec is its default',
  'builds: maven': '`init` turns the Gradle properties of another publishing plugin into a spec',
  'init: maven': '`init` drafts a spec for the repositories that the build names',
  'init: sonatype': '`init` drafts a spec for Maven Central',
  'plan: local': '`stage` writes to a folder',
  'project: local': '`stage` can run without any spec, and `deployAll` without one runs `deployLocal`',
  'targets/artifactory: maven': 'this is the type of a module in build-info, not of a spec',
  'targets/maven: sonatype': "a maven spec refuses Sonatype's staging address, whose uploads would never be published",
};

test('each repository type has a folder with its target', () => {
  const files = sources.map(({ file }) => file);
  expect(TYPES.map((type) => `${folderOf(type)}target.ts`).filter((file) => !files.includes(file))).toEqual([]);
});

test('outside its folder and the table, a repository type is named only by the listed exceptions', () => {
  const found = TYPES.flatMap((type) =>
    sources
      .filter((source) => !source.file.startsWith(folderOf(type)) && namesType(source, type))
      .map(({ file }) => ({ file, use: `${areaOf(file)}: ${type}` })),
  );
  expect([...new Set(found.map(({ use }) => use))].sort(), JSON.stringify(found, null, 1)).toEqual(
    Object.keys(EXCEPTIONS),
  );
});
