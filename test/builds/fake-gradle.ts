import { chmodSync } from 'node:fs';
import type { Sandbox } from '../support/sandbox.js';

// Answers the init script's request as a build of plain Java modules would. The script itself runs in test/interop.
const WRAPPER = String.raw`#!/usr/bin/env node
const fs = require('node:fs');
const path = require('node:path');
const args = process.argv.slice(2);
const request = JSON.parse(fs.readFileSync(args.find((arg) => arg.startsWith('-Ddeployer.request=')).slice(19), 'utf8'));
fs.appendFileSync(path.join(process.env.HOME, 'gradle-runs'), JSON.stringify({ args, request, env: process.env }) + '\n');
if (process.env.FAIL) {
  console.error(process.env.FAIL);
  process.exit(1);
}
const read = (folder, name) => (fs.existsSync(path.join(folder, name)) ? fs.readFileSync(path.join(folder, name)) : undefined);
const answers = (request.projects ?? []).flatMap(({ folder, group = 'org.built', version = '7', selections }) =>
  selections.map(({ id, mayCreate, isBuilt }) => {
    const publication = { name: 'java', group, artifactId: path.basename(folder), version };
    const hasOwn = String(read(folder, 'build.gradle')).includes('conventions');
    if (isBuilt) {
      const [pom, file] = ['pom.xml', 'out.jar'].map((name) => path.join(folder, 'build', name));
      const coordinates = (name) => '<groupId>' + group + '</groupId><artifactId>' + name + '</artifactId><version>' + version + '</version>';
      const siblings = String(read(folder, 'build.gradle')).match(/(?<=project\(':)\w+/g) ?? [];
      const dependencies = siblings.map((name) => '<dependency>' + coordinates(name) + '</dependency>').join('');
      fs.mkdirSync(path.dirname(pom), { recursive: true });
      fs.writeFileSync(pom, '<project>' + coordinates(publication.artifactId) + '<dependencies>' + dependencies + '</dependencies></project>');
      // As in a real build, the jar differs each time: here in the time of its first entry.
      const jar = read(process.env.HOME, 'built.jar');
      jar.writeUInt16LE(process.pid % 65536, 10);
      fs.writeFileSync(file, jar);
      Object.assign(publication, { pom, artifacts: [{ file, classifier: null, extension: 'jar' }] });
    }
    const publications = mayCreate || hasOwn ? [publication] : [];
    return { id, publications, publicationNames: hasOwn ? ['java'] : [], componentNames: ['java'], shadedJar: null, resolved: {} };
  }),
);
if (request.answerFile) fs.writeFileSync(request.answerFile, JSON.stringify(answers));
`;

/** Gives the project a wrapper, and returns a function that lists its runs. */
export function fakeGradle(project: Sandbox, builtJar: Buffer) {
  project.write({ gradlew: WRAPPER, '~/built.jar': builtJar, '~/gradle-runs': '' });
  chmodSync(project.path('gradlew'), 0o755);
  return () =>
    project
      .read('~/gradle-runs')
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
}
