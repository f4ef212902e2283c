import { expect, test } from 'vitest';
import { buildTools } from '../../src/builds/table.js';
import { areaOf, importsFrom, type Source, sourcesBeside } from '../support/sources.js';

// Holds the claim of docs/architecture.md that a build tool is one folder, one entry of a table and a name in the schema.

const sources = sourcesBeside('builds/table.ts');

/** Whether a file has the tool's name or one of its build files as a value, or imports from its folder. */
function namesTool(source: Source, { name, projectFiles, settingsFiles }) {
  // "maven" is also a repository type, which test/docs/targets.test.ts looks after.
  const withoutTypes = source.code.replace(/[tT]ype'?\)?(:| [=!]==) 'maven'/g, '');
  const words = [name, ...projectFiles, ...settingsFiles].map((word) => `'${word}'`);
  return (
    [...words, `buildTools.${name}`].some((word) => withoutTypes.includes(word)) ||
    importsFrom(source, `builds/${name}/`)
  );
}

/** By the folder that names a tool. Each is a feature of that one tool, so none has to change for a new tool. */
const EXCEPTIONS = {
  'config: gradle': "proxy settings are read from the gradle.properties beside the build's settings script",
  'init: maven': '`init --standalone` carries over a pom.xml',
  'project: gradle': 'pom.yaml can take versions and relocations from the catalogs of a Gradle build',
  'publications: gradle': 'the same',
  'targets/gradle-portal: gradle': "the upload is handed over to Gradle's own plugin",
  'targets/hosts: maven': 'this is the name of a repository format in Nexus',
  'targets/ivy: gradle': 'this is the name of an Ivy layout',
  'targets/ivy: sbt': 'the same',
};

test('each build tool is listed under its own name, and has a folder of that name', () => {
  const files = sources.map(({ file }) => file);
  for (const [name, tool] of Object.entries(buildTools)) {
    expect(tool.name).toBe(name);
    expect(files).toContain(`builds/${name}/tool.ts`);
  }
});

test('outside its folder and the table, a build tool is named only by the listed exceptions', () => {
  const found = Object.values(buildTools).flatMap((tool) =>
    sources
      .filter((source) => !source.file.startsWith(`builds/${tool.name}/`) && namesTool(source, tool))
      .map(({ file }) => ({ file, use: `${areaOf(file)}: ${tool.name}` })),
  );
  expect([...new Set(found.map(({ use }) => use))].sort(), JSON.stringify(found, null, 1)).toEqual(
    Object.keys(EXCEPTIONS),
  );
});
