import { expect, test } from 'vitest';
import { widget } from '../support/class-files.js';
import { FOLDER_SPEC, releasable } from '../support/git.js';
import { jar } from '../support/sandbox.js';

// The build copies its jars from files that are committed.
const BUILD = 'for m in a b; do mkdir -p $m/build/libs; cp $m/made $m/build/libs/$m.jar; done';

async function releasedOnce(section: string, release = '') {
  const yaml = `group: org.example\nversion: 1.0.0-SNAPSHOT\nmodules: [a, b]\n${FOLDER_SPEC}${section}
release: {commands: {build: "${BUILD}"}, ${release}}`;
  const { repo, project } = releasable(yaml, { 'a/made': widget('m:()V'), 'b/made': jar() });
  await project.succeed('release');
  return { repo, project };
}

test('a release with too low a version is refused once it has built, and leaves no tag', async () => {
  const { repo, project } = await releasedOnce('compatibility: {}');
  repo.commit('Tidy up', { 'a/made': widget() });
  expect(await project.refuse('release --release-version 1.0.1')).toContain('[version-too-low]');
  expect(repo.git('tag')).toBe('v1.0.0');
  expect(project.has('../published/org/example/a/1.0.1')).toBe(false);

  // The refused jar is still in the build's folder, and must not count before the next build.
  repo.commit('Bring the method back', { 'a/made': widget('m:()V') });
  await project.succeed('release --release-version 1.0.1');
});

test('a release of only the changed modules lists only their files in its tag', async () => {
  const { repo, project } = await releasedOnce('', 'only: changed');
  repo.commit('Change b', { 'b/made': jar('new') });
  const { stderr } = await project.succeed('release');
  expect(stderr).toContain('org.example:a:1.0.1 is skipped');
  expect(repo.remote('tag', '--list', 'v1.0.1', '--format=%(contents)').match(/\w+-1\.0\.1\.jar/g)).toEqual([
    'b-1.0.1.jar',
  ]);
  expect(project.has('../published/org/example/a/1.0.1')).toBe(false);
});
