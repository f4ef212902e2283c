import { describe, expect, test } from 'vitest';
import { FOLDER_SPEC, releasable, SNAPSHOT_POM } from '../support/git.js';
import { onGithub } from '../support/pull-requests.js';

const POM = SNAPSHOT_POM + FOLDER_SPEC;
const PROTECT_MAIN = 'test "$1" != refs/heads/main';

describe('a protected branch', () => {
  test('is known before the upload where GitHub can tell', async () => {
    const { repo, project } = releasable(`${POM}release: {github: true}`);
    const { github } = await onGithub(repo);
    github.rules = ['deletion', 'non_fast_forward', 'pull_request'];
    expect(await project.refuse('release')).toMatch(/requires a pull request.*\[branch-protected\].*release.strategy/s);
    expect(project.has('../published')).toBe(false);
    github.bypass = 'always';
    expect((await project.succeed('release --dry-run')).stderr).not.toContain('[branch-protected]');

    const reviews = { dismiss_stale_reviews: false, require_code_owner_reviews: false };
    github.protection = { enforce_admins: { url: '', enabled: true }, required_pull_request_reviews: reviews };
    expect((await project.succeed('release --dry-run')).stderr).toMatch(/warning: GitHub may refuse/);
    github.isAdmin = true;
    expect(await project.refuse('release')).toContain('[branch-protected]');
  });

  test('gets the tag alone where nothing can tell, and the release ends once its commits are dropped', async () => {
    const { repo, project } = releasable(`${POM}release: {github: true}`);
    const { github } = await onGithub(repo);
    repo.hook('remote', 'update', PROTECT_MAIN);
    const { code, stderr } = await project.run('release');
    expect([code, repo.remote('tag'), repo.subjects()]).toEqual([1, 'v1.0.0', ['Begin']]);
    expect(stderr).toMatch(/release.strategy/);
    repo.git('reset', '--keep', String(/git reset --keep (\w+)/.exec(stderr)?.[1]));
    expect((await project.succeed('release')).output).toMatch(/Already released.*never reached main/s);
    expect([github.releases.length, project.has('.deployer/release.json')]).toEqual([1, false]);
  });
});
