import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REPOSITORY, sandbox } from '../support/sandbox.js';

test("the library's types compile with nothing installed but Node's", async () => {
  const project = sandbox({
    'package.json': '{"type": "module"}',
    'program.ts': "import * as deployer from 'deployer';\nconst { pom } = await deployer.effectivePom();\npom.version;",
  });
  for (const file of ['package.json', 'dist/types'])
    cpSync(join(REPOSITORY, file), project.path(`node_modules/deployer/${file}`), { recursive: true });
  for (const name of ['node_modules/@types/node', 'node_modules/undici-types'])
    cpSync(join(REPOSITORY, name), project.path(name), { recursive: true });
  const flags = '--strict --noEmit --skipLibCheck false --module nodenext --types node program.ts'.split(' ');
  const { code, output } = await project.start(join(REPOSITORY, 'node_modules/.bin/tsc'), flags).done;
  expect({ code, output }).toEqual({ code: 0, output: '' });
});
