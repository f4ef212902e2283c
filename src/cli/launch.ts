#!/usr/bin/env node
// Starts the bundled CLI from the code that V8 compiled at build time, which nearly halves the start-up.
// Another version of Node ignores that cache and compiles as usual.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const filename = join(__dirname, 'cli.cjs');
// A cache takes time to load by its size, so the quickest command has a small one of its own.
export const cacheFile: string = join(
  __dirname,
  process.argv.includes('print-effective-pom') ? 'print.cache' : 'deploy.cache',
);
export const script: Script = new Script(readFileSync(filename, 'latin1'), {
  filename,
  cachedData: existsSync(cacheFile) ? readFileSync(cacheFile) : undefined,
});

script.runInThisContext()(require, filename);
