import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

const EXPECTED = {
  layered: ['widgets-core/1.4.0/widgets-core-1.4.0', 'widgets-render/1.4.0/widgets-render-1.4.0'],
  minimal: ['greeter/1.0.0/greeter-1.0.0'],
  variants: [
    'tracker-logging/2.10/tracker-logging-2.10',
    'tracker/2.10-qa/tracker-2.10-qa',
    'tracker/2.10/tracker-2.10',
  ],
};

const examples = readdirSync('specs-examples', { withFileTypes: true }).filter((entry) => entry.isDirectory());

test.each(examples.map(({ name }) => name))(
  'the example "%s" runs as it is, and leaves the home alone',
  async (name) => {
    const project = sandbox().copyExample(name);
    expect((await project.succeed('deployLocal')).stderr).not.toContain('warning');
    const poms = project.list('build/repo').filter((file) => file.endsWith('.pom'));
    expect(poms).toEqual(EXPECTED[name].map((path) => `org/example/${path}.pom`));
    expect(project.list('~/')).toEqual([]);
  },
);
