// Builds dist/: the CLI and the library, bundled for a fast start.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { generate } from './generate.mjs';

function licenceNotices(bundledFiles) {
  const folders = bundledFiles.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
  });
}

await generate();
rmSync('dist', { recursive: true, force: true });
const common = {
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  // Names stay, so that the stack trace of a bug can be read.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 500,
  // openpgp is under the LGPL: it stays a package that users can replace.
  // ssh2 looks for files of its own, and for native parts that it can do without.
  external: ['openpgp', 'ssh2'],
};

// The CLI is one CommonJS script, because V8 can cache the compiled code of that: see src/cli/launch.ts.
const { metafile } = await build({
  ...common,
  entryPoints: { deployer: 'src/cli/launch.ts', cli: 'src/cli/main.ts' },
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  supported: { 'dynamic-import': false },
  // Bundled ES modules hand it to `createRequire`, which takes a path too.
  define: { 'import.meta.url': '__filename' },
  metafile: true,
});
execFileSync(process.execPath, ['scripts/cache-code.cjs'], { stdio: ['ignore', 'ignore', 'inherit'] });

await build({
  ...common,
  entryPoints: ['src/index.ts'],
  format: 'esm',
  splitting: true,
  chunkNames: 'chunks/[name]-[hash]',
  // Bundled CommonJS packages call `require` for Node's own modules.
  banner: {
    js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
  },
});
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', licenceNotices(Object.keys(metafile.inputs)).join('\n\n----\n\n'));

const declarationsOnly = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly'];
const tsc = ['node_modules/typescript/bin/tsc', ...declarationsOnly, '--rootDir', 'src', '--outDir', 'dist/types'];
execFileSync(process.execPath, tsc, { stdio: 'inherit' });
