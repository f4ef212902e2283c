import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { library, REPOSITORY, sandbox } from '../support/sandbox.js';

const BIN = join(REPOSITORY, 'bin/deployer.cjs');

test('the installed command runs the program', async () => {
  const { stdout } = await library('').start(process.execPath, [BIN, 'print-effective-pom']).done;
  expect(stdout).toContain('artifactId: lib');
});

test('an install whose build step was skipped says so in one line', async () => {
  const unbuilt = sandbox({ 'bin/deployer.cjs': readFileSync(BIN) });
  const { code, output } = await unbuilt.start(process.execPath, ['bin/deployer.cjs', 'tasks']).done;
  expect([code, output]).toEqual([2, expect.stringMatching(/^deployer was installed without its build step.*\n$/)]);
});
