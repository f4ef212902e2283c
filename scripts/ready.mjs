// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work in a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const modifiedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// Their output goes to stderr, which leaves stdout to the command that follows.
const stdio = ['ignore', 2, 2];

if (
  modifiedAt('node_modules/.package-lock.json') < modifiedAt('package-lock.json') ||
  !modifiedAt('node_modules/esbuild')
) {
  // The flags undo those of an outer `npm install --global` or `npm pack --dry-run`, which reach us as variables.
  execSync('npm ci --include=dev --ignore-scripts --global=false --dry-run=false', { stdio });
}

const sources = ['src', 'schema', 'scripts'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((file) => join(folder, file)),
);
const builtAt = modifiedAt('dist/types/index.d.ts');
if (
  !modifiedAt('src/config/generated') ||
  [...sources, 'package-lock.json'].some((file) => modifiedAt(file) > builtAt)
) {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio });
}
