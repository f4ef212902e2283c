import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CACHE, fillOnce, LOOPBACK_ONLY } from './cache.js';
import { fetchOnce, MAVEN_CACHE, PLUGINS } from './maven.js';
import { type Files, REPOSITORY, type Sandbox, sandbox } from './sandbox.js';
import { tool } from './tools.js';

/** 3.8 is Debian's. */
export const MAVEN = { '3.8': undefined, '3.9': '3.9.11', '4.0': '4.0.0-rc-5' };
export type MavenLine = keyof typeof MAVEN;

const QUICK_START = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';

export async function mavenProgram(line: MavenLine) {
  const version = MAVEN[line];
  if (!version) return 'mvn';
  const [artifact, folder] = [`org.apache.maven:apache-maven:${version}:tar.gz:bin`, join(CACHE, 'maven-homes')];
  await fetchOnce(artifact, [`${PLUGINS.dependency}:get`, `-Dartifact=${artifact}`, '-Dtransitive=false']);
  const archive = join(MAVEN_CACHE, `org/apache/maven/apache-maven/${version}/apache-maven-${version}-bin.tar.gz`);
  await fillOnce(folder, version, () => execFileSync('tar', ['-xzf', archive, '-C', folder]));
  return join(folder, `apache-maven-${version}/bin/mvn`);
}

/** The files of a project in test/cases/maven. */
export function mavenCase(name: string): Files {
  const folder = join(REPOSITORY, 'test/cases/maven', name);
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return Object.fromEntries(
    names
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path, readFileSync(join(folder, path))]),
  );
}

/** Builds these files with the network, once for each `name`, to fetch their plugins and dependencies. */
export async function fetchForMaven(name: string, files: Files, args: string[] = [], line: MavenLine = '3.8') {
  const program = await mavenProgram(line);
  const env = { ...process.env, MAVEN_OPTS: QUICK_START };
  await fillOnce(MAVEN_CACHE, `${name}-${line}`, () =>
    tool(
      sandbox(files),
      program,
      ['-B', '-q', `-Dmaven.repo.local=${MAVEN_CACHE}`, ...args, ...(args.includes('deploy') ? [] : ['verify'])],
      env,
    ),
  );
}

/** Gives the project a wrapper that starts real Maven on loopback only. Returns a function that lists its starts. */
export async function addMaven(project: Sandbox, line: MavenLine = '3.8') {
  const mirror = `<mirror><id>cache</id><mirrorOf>central</mirrorOf><url>${pathToFileURL(MAVEN_CACHE)}</url></mirror>`;
  project.write({
    '~/.m2/settings.xml': `<settings><mirrors>${mirror}</mirrors></settings>`,
    mvnw: `#!/bin/sh
      # Licensed under the Apache License, Version 2.0
      echo "$@" >> "$HOME/maven-starts"
      export MAVEN_OPTS="-Duser.home=$HOME ${QUICK_START} ${LOOPBACK_ONLY.join(' ')}"
      exec '${await mavenProgram(line)}' "$@"`,
  });
  chmodSync(project.path('mvnw'), 0o755);
  // The tests share the compiled extension, as the runs of one user do.
  mkdirSync(join(CACHE, 'user'), { recursive: true });
  Object.assign(project.env, { JAVA_HOME: process.env.JAVA_HOME, XDG_CACHE_HOME: join(CACHE, 'user') });
  return () => (existsSync(project.path('~/maven-starts')) ? project.read('~/maven-starts').trim().split('\n') : []);
}

/** A project with real Maven behind its wrapper. `fetching` are the arguments with which it needs all its plugins. */
export async function mavenProject(
  name: string,
  files: Files,
  { fetching = [] as string[], line = '3.8' as MavenLine } = {},
) {
  await fetchForMaven(
    name,
    Object.fromEntries(Object.entries(files).filter(([path]) => path !== 'pom.yaml')),
    fetching,
    line,
  );
  const project = sandbox(files);
  return { project, starts: await addMaven(project, line) };
}
