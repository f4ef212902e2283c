import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { repository } from '../support/git.js';
import { medians, report, time } from './measure.js';

test('init', async () => {
  const names = Array.from({ length: 100 }, (_, index) => `m${index}`);
  const scripts = Object.fromEntries(names.map((name) => [`${name}/build.gradle`, "plugins { id 'java-library' }"]));
  const { project } = repository({
    ...scripts,
    'settings.gradle': names.map((name) => `include '${name}'`).join('\n'),
  });
  const { init } = await medians(9, {
    async init() {
      rmSync(project.path('pom.yaml'), { force: true });
      await project.succeed('init --yes');
    },
  });
  expect(project.read('pom.yaml')).toContain('m99');
  report('init on 100 modules, median of 9', { init: time(init) });
});
