import { createHash } from 'node:crypto';
import { unzipSync } from 'fflate';
import { type Files, jar, type Sandbox } from '../support/sandbox.js';

export const ROOT = 'group: org.example\nversion: 1.0\n';

export function coordinates(notation: string) {
  const [group, artifactId, version] = notation.split(':');
  const parts = [
    `<groupId>${group}</groupId>`,
    `<artifactId>${artifactId}</artifactId>`,
    version && `<version>${version}</version>`,
  ];
  return parts.filter(Boolean).join('');
}

export const dependency = (notation: string, more = '') => `<dependency>${coordinates(notation)}${more}</dependency>`;
export const dependencies = (...notations: string[]) =>
  `<dependencies>${notations.map((each) => dependency(each)).join('')}</dependencies>`;
export const pom = (notation: string, body = '') =>
  `<project><modelVersion>4.0.0</modelVersion>${coordinates(notation)}${body}</project>`;

/** A path in Maven's layout, up to where the classifier would start. */
export function stem(notation: string) {
  const [group, artifactId, version] = notation.split(':');
  return `${group.replaceAll('.', '/')}/${artifactId}/${version}/${artifactId}-${version}`;
}

/** The start of a class file for this Java release. */
export const classFile = (release: number) => Uint8Array.of(0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, release + 44);

export function listed(url: string, bytes: Buffer) {
  const digests = ['sha512', 'sha256', 'sha1', 'md5'].map((name) => [
    name,
    createHash(name).update(bytes).digest('hex'),
  ]);
  return { name: url, url, size: bytes.length, ...Object.fromEntries(digests) };
}

export const moduleOf = (project: Sandbox, notation: string) =>
  JSON.parse(project.read(`repo/${stem(notation)}.module`));
export const pomOf = (project: Sandbox, notation: string) => project.read(`repo/${stem(notation)}.pom`);

export const entriesOf = (project: Sandbox, path: string) => Object.keys(unzipSync(project.bytes(path)));

/** The names of what a folder holds, without checksums and metadata. */
export const artifactsIn = (project: Sandbox, folder = 'repo') =>
  project
    .list(folder)
    .filter((path) => !/\.(md5|sha1|xml)$/.test(path))
    .map((path) => path.replace(/.*\//, ''))
    .sort();

const MARKER = '<!-- do_not_remove: published-with-gradle-metadata -->';

/** What one machine stages of org.example:lib:1.0, a Multiplatform library: the root, and the targets in `built`. */
export function multiplatform(folder: string, built: string[], all = ['jvm', 'iosarm64']) {
  const urlOf = (name: string) => `../../${name}/1.0/${name}-1.0.module`;
  const component = {
    group: 'org.example',
    module: 'lib',
    version: '1.0',
    attributes: { 'org.gradle.status': 'release' },
  };
  const variant = (target: string) => ({
    name: `${target}Runtime`,
    attributes: { 'org.gradle.usage': 'java-runtime', target },
  });
  const pointers = all.map((target) => ({
    ...variant(target),
    'available-at': { url: urlOf(`lib-${target}`), group: 'org.example', module: `lib-${target}`, version: '1.0' },
  }));
  const root = `${folder}/${stem('org.example:lib:1.0')}`;
  const files: Files = {
    [`${root}.pom`]: pom('org.example:lib:1.0', MARKER),
    [`${root}.jar`]: jar('common'),
    [`${root}-kotlin-tooling-metadata.json`]: '{}',
    [`${root}.module`]: JSON.stringify({ formatVersion: '1.1', component, variants: pointers }),
  };
  for (const target of built) {
    const [notation, extension] = [`org.example:lib-${target}:1.0`, target === 'jvm' ? 'jar' : 'klib'];
    const variants = [{ ...variant(target), files: [listed(`lib-${target}-1.0.${extension}`, jar(target))] }];
    files[`${folder}/${stem(notation)}.pom`] = pom(notation, `${MARKER}<packaging>${extension}</packaging>`);
    files[`${folder}/${stem(notation)}.${extension}`] = jar(target);
    files[`${folder}/${stem(notation)}.module`] = JSON.stringify({
      formatVersion: '1.1',
      component: { url: urlOf('lib'), ...component },
      variants,
    });
  }
  return files;
}
