import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { REPOSITORY, sandbox } from '../support/sandbox.js';

const action = parse(readFileSync(join(REPOSITORY, 'action.yml'), 'utf8'));

/** Runs the action's last step as a runner would. */
async function runAction(project, inputs) {
  const { run, env } = action.runs.steps.at(-1);
  const input = (reference: string) => {
    const name = String(/inputs\.(\w+)/.exec(reference)?.[1]);
    return inputs[name] ?? action.inputs[name].default;
  };
  const variables = Object.fromEntries(Object.entries(env).map(([name, value]) => [name, input(String(value))]));
  project.write({ '~/output': '' });
  const { code } = await project.start('bash', ['-e', '-c', run], {
    ...variables,
    GITHUB_ACTION_PATH: REPOSITORY,
    GITHUB_OUTPUT: project.path('~/output'),
  }).done;
  return {
    code,
    ...Object.fromEntries(
      project
        .read('~/output')
        .split('\n')
        .filter(Boolean)
        .map((line) => line.split(/=(.*)/, 2)),
    ),
  };
}

test('the action runs a task, and gives every output that it declares', async () => {
  const project = sandbox().copyExample('layered');
  const outputs = await runAction(project, { args: '--set\nname=$(touch pwned); a b' });
  expect(Object.keys(outputs)).toEqual(['code', ...Object.keys(action.outputs)]);
  expect(outputs).toMatchObject({
    code: 0,
    version: '1.4.0',
    coordinates: 'org.example:widgets-core:1.4.0 org.example:widgets-render:1.4.0',
  });
  expect(project.read('build/repo/org/example/widgets-core/1.4.0/widgets-core-1.4.0.pom')).toContain(
    '<name>$(touch pwned); a b</name>',
  );
  expect(await runAction(project, { task: 'check deployLocal' })).toMatchObject({ code: 0, version: '1.4.0' });
});

test('the action fails with the exit code of deployer', async () => {
  expect(await runAction(sandbox().copyExample('minimal'), { task: 'deployNowhere' })).toEqual({ code: 2 });
});
