// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work in a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

// npm installs a git dependency's own dependencies in a temporary clone. Under --global it also links that clone
// as the global package and then deletes it, unless --install-links is given.
const { _PACOTE_NO_PREPARE_: gitSource, npm_config_global: isGlobal, npm_config_install_links: copies } = process.env;
if (gitSource && isGlobal === 'true' && copies !== 'true') {
  console.error(
    `This would leave a broken link. Run: npm install --global --install-links --allow-git=root ${gitSource.split('#')[0]}`,
  );
  process.exit(1);
}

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
if (!modifiedAt('src/generated') || [...sources, 'package-lock.json'].some((file) => modifiedAt(file) > builtAt)) {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio });
}
