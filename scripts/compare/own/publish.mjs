import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { addressOf } from '../address.mjs';
import { checkOut, git, watchTags } from '../checkout.mjs';
import { CannotCompare } from '../failure.mjs';
import { repositoryAt } from '../outcome.mjs';
import { failureOf } from '../run.mjs';
import { withStandIn } from '../stand-in/server.mjs';
import { confinedGradle } from './gradle.mjs';
import { confinedMaven } from './maven.mjs';
import { performArguments, tagByHand } from './release.mjs';
import { confinedSbt } from './sbt.mjs';

const GRADLE_FILES = ['settings.gradle', 'settings.gradle.kts', 'build.gradle', 'build.gradle.kts'];

export const TOOLS = {
  maven: { files: ['pom.xml'], confine: confinedMaven, tasks: ['clean', 'deploy'] },
  gradle: { files: GRADLE_FILES, confine: confinedGradle, tasks: ['publish'] },
  sbt: { files: ['build.sbt'], confine: confinedSbt, tasks: ['+publish'] },
};

export function toolOf(project) {
  const names = Object.keys(TOOLS).filter((name) => TOOLS[name].files.some((file) => existsSync(join(project, file))));
  if (names.length === 1) return names[0];
  if (names.length === 0) throw new CannotCompare(`${project} has no Maven, Gradle or sbt build.`);
  throw new CannotCompare(`${project} has builds for ${names.join(' and ')}. Choose one with --tool.`);
}

/** A confined build sends to `/MEANT/path`. MEANT encodes the real URL, the login, and whether Central publishes at once. */
const siteOf = (_host, path) => /^\/([^/]*)(.*)$/.exec(path).slice(1);

function repositoriesOf(sites) {
  const repositories = [];
  for (const [meant, site] of sites) {
    if (site.files.size === 0) continue;
    const [url, login, isAutomatic] = Buffer.from(meant, 'base64url').toString().split('\n');
    const repository = repositoryAt(repositories, addressOf(url));
    Object.assign(repository, { login: login || undefined, isAutomatic: site.isAutomatic ?? isAutomatic === 'true' });
    for (const [path, bytes] of site.files) repository.files.set(path.slice(1), bytes);
  }
  return repositories;
}

async function runOwnBuild(options, { cwd, scratch, env, hasSent }) {
  const { tool, ownProfiles, buildArguments, ownArguments, release, tag, verbose } = options;
  const start = await TOOLS[tool].confine({ cwd, scratch, buildArguments, env, verbose });
  const args = [...(ownProfiles ? [`-P${ownProfiles.join(',')}`] : []), ...ownArguments];
  const newTags = await watchTags(cwd);
  if (tag) await tagByHand(cwd, tag);
  else if (release) {
    const failure = failureOf('release:prepare', await start([...args, 'release:prepare']));
    if (failure) return { failure };
    await git(cwd, 'checkout', '--detach', ...(await newTags()));
    await git(cwd, 'clean', '-dxff');
    args.push(...performArguments(env.COMPARE_PERFORM));
  }
  args.push(...(options.tasks ?? TOOLS[tool].tasks));
  let result = await start(args);
  // Gradle's publish does nothing in a build that names no repository.
  if (tool === 'gradle' && result.code === 0 && !hasSent())
    result = await start(args, { COMPARE_ADDS_REPOSITORY: '1' });
  return { failure: failureOf([tool, ...args].join(' '), result), tags: release ? await newTags() : undefined };
}

/** Publishes a fresh copy of the project with its own build, and gives the outcome. */
export async function publishWithOwnBuild(options, scratch, moreEnv) {
  const { cwd } = await checkOut(options.project, scratch);
  const files = { COMPARE_REASON: join(scratch, 'reason.txt'), COMPARE_PERFORM: join(scratch, 'perform.txt') };
  const { result, sites } = await withStandIn({ siteOf }, (port, hasSent) => {
    const env = { ...moreEnv, ...files, COMPARE_STAND_IN: `http://127.0.0.1:${port}` };
    return runOwnBuild(options, { cwd, scratch, env, hasSent });
  });
  if (existsSync(files.COMPARE_REASON)) throw new CannotCompare(readFileSync(files.COMPARE_REASON, 'utf8'));
  const repositories = repositoriesOf(sites);
  if (!result.failure && repositories.length === 0) {
    throw new CannotCompare(`The ${options.tool} build succeeded, but published nothing.`);
  }
  return { ...result, repositories };
}
