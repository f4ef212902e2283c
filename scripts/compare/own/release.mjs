import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commitAll, git } from '../checkout.mjs';
import { CannotCompare } from '../failure.mjs';

const VERSION_FILES = ['gradle.properties', 'build.gradle', 'build.gradle.kts', 'version.sbt', 'build.sbt'];
const SNAPSHOT = /^(\s*(?:ThisBuild \/ )?(?:version|VERSION_NAME|VERSION)\s*:?=?\s*["']?)\d[\w.-]*-SNAPSHOT/m;

/** Does what a maintainer does by hand: puts the tag's version in the place of a snapshot, commits that, and tags. */
export async function tagByHand(cwd, tag) {
  const version = /\d+\.\d.*$/.exec(tag)?.[0];
  if (!version) throw new CannotCompare(`The tag ${tag} has no version in it.`);
  const files = VERSION_FILES.map((name) => join(cwd, name)).filter(existsSync);
  const file = files.find((each) => SNAPSHOT.test(readFileSync(each, 'utf8')));
  if (file) {
    writeFileSync(
      file,
      readFileSync(file, 'utf8').replace(SNAPSHOT, (_, start) => start + version),
    );
    await commitAll(cwd, `Release ${version}`);
  }
  await git(cwd, 'tag', '--annotate', '--message', tag, tag);
}

/** The arguments with which release:perform would start Maven, as Confine.java has noted them. */
export const performArguments = (file) =>
  readFileSync(file, 'utf8')
    .split(/\s+/)
    .filter((word) => word && !word.includes('${'));
