#!/usr/bin/env node
// This file is not built, and has no recent syntax, so that it can say what is wrong where nothing else would start.
const [major, minor] = process.versions.node.split('.').map(Number);

function stop(line) {
  process.stderr.write(`${line}\n`);
  process.exit(2);
}

if (major < 20 || (major === 20 && minor < 19)) {
  stop(`deployer needs Node 20.19 or later, and this is Node ${process.versions.node}. Install a later one.`);
}
const program = require('node:path').join(__dirname, '..', 'dist', 'deployer.cjs');
if (!require('node:fs').existsSync(program)) {
  stop(
    'deployer was installed without its build step. Install it again without --ignore-scripts; in a clone, run "npm run prepare".',
  );
}
require(program);
