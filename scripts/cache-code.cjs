// Runs the built CLI with the given arguments, and saves the code that V8 compiled on the way, for src/cli/launch.ts.
const { writeFileSync } = require('node:fs');
const { script, cacheFile } = require('../dist/deployer.cjs');

process.on('exit', () => writeFileSync(cacheFile, script.createCachedData()));
