import { appendFileSync, copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../run.mjs';

const SCRIPT = 'confine-for-comparison.sbt';

/** Gives a function that runs sbt with every publishTo turned to the stand-in. */
export function confinedSbt({ buildArguments, ...options }) {
  copyFileSync(join(import.meta.dirname, 'confine.sbt'), join(options.cwd, SCRIPT));
  // A plugin that takes the version from git must not see a changed checkout.
  mkdirSync(join(options.cwd, '.git/info'), { recursive: true });
  appendFileSync(join(options.cwd, '.git/info/exclude'), `\n/${SCRIPT}\n`);
  const common = ['-batch', '-Dsbt.server.autostart=false', ...buildArguments, 'confineForComparison'];
  return (args) => run('sbt', [...common, ...args], options);
}
