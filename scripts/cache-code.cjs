// Runs the built CLI with the given arguments, and saves the code that V8 compiled on the way, for src/cli/launch.ts.
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

// An empty home, so that nobody's own settings take part in the build.
const home = mkdtempSync(join(tmpdir(), 'deployer-build-'));
Object.assign(process.env, { HOME: home, GRADLE_USER_HOME: home });

const { script, cacheFile } = require('../dist/deployer.cjs');
process.on('exit', () => {
  rmSync(home, { recursive: true });
  writeFileSync(cacheFile, script.createCachedData());
});
