import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

export interface Source {
  /** The path below `src`. */
  file: string;
  /** The text without its comments. */
  code: string;
}

/** Every file of `src` but the generated ones and this table. */
export const sourcesBeside = (table: string): Source[] =>
  readdirSync('src', { recursive: true, encoding: 'utf8' })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => file.endsWith('.ts') && !file.startsWith('generated/') && file !== table)
    .map((file) => ({ file, code: readFileSync(`src/${file}`, 'utf8').replace(/\/\*\*.*?\*\/|^ *\/\/[^\n]*/gms, '') }));

export const importsFrom = ({ file, code }: Source, folder: string) =>
  Array.from(code.matchAll(/'(\.\.?\/[^']*)'/g), ([, path]) => posix.join(posix.dirname(file), path)).some((path) =>
    path.startsWith(folder),
  );

/** The file's top folder, or its own folder below `targets`. */
export const areaOf = (file: string) => /^(targets\/)?[^/]+/.exec(file)?.[0];
