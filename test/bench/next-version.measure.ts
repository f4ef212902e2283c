import { expect, test } from 'vitest';
import { repository } from '../support/git.js';
import { bareNode, medians, report, time, times } from './measure.js';

const [COMMITS, TAGS] = [50_000, 2000];

test('next-version', async () => {
  const step = COMMITS / TAGS;
  const repo = repository().importHistory(
    COMMITS,
    (index) => `${index % 7 ? 'fix' : 'feat'}: change number ${index}\n\nWhy it was needed.`,
    (index) => (index % step ? undefined : `v1.${index / step}.0`),
  );
  const { project } = repo;
  const figures = {};
  const measure = async (title: string, version: string) => {
    const { stdout, stderr } = await project.succeed('next-version --verbose');
    expect(stdout).toBe(`${version}\n`);
    const { node, next } = await medians(15, { node: bareNode(project), next: () => project.succeed('next-version') });
    figures[title] = `${time(next)}, ${times(next / node)} bare node, ${stderr.match(/^git /gm)?.length} git calls`;
  };
  await measure('at the tip', `1.${TAGS}.0`);
  repo.git('checkout', '--quiet', '-b', 'older', `main~${COMMITS / 2}`);
  await measure('halfway back, with higher tags elsewhere', `1.${TAGS / 2}.0`);
  repo.git('checkout', '--quiet', '-b', 'last-line', `main~${step}`);
  await measure('just before the highest tag', `1.${TAGS - 1}.0`);
  report(`next-version on ${COMMITS} commits and ${TAGS} tags, median of 15`, figures);
});
