import { closeSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import { sum } from '../../core/collections.js';
import { type Diagnostic, error, warning } from '../../core/diagnostics.js';
import { count, formatBytes } from '../../core/units.js';
import { MAX_ZIP_ENTRIES } from '../../formats/zip/stored-zip.js';
import type { Deployment } from '../../model/plan.js';
import { expectedFiles } from '../expected-files.js';

/** The Portal takes "1 GB". Between its two readings a bundle may pass. */
const LIMIT = { certain: 1024 ** 3, possible: 1e9 };

function checkBundleSize(files: readonly { path: string; size: number }[]): Diagnostic[] {
  const size = sum(files.map((file) => file.size));
  const bundle = `The bundle has ${count(files.length, 'file')} and ${formatBytes(size)}`;
  if (size > LIMIT.possible || files.length > MAX_ZIP_ENTRIES) {
    const largest = files.toSorted((a, b) => b.size - a.size).slice(0, 5);
    return [
      (size > LIMIT.certain || files.length > MAX_ZIP_ENTRIES ? error : warning)({
        code: 'bundle-too-large',
        message: `${bundle}; the Portal takes 1 GB. The largest: ${largest.map((file) => `${basename(file.path)} (${formatBytes(file.size)})`).join(', ')}.`,
        fix: 'Leave files out, or publish fewer modules at a time with --module, which gives up all-or-nothing.',
      }),
    ];
  }
  return [];
}

function startsAsZip(path: string): boolean {
  const [file, start] = [openSync(path, 'r'), Buffer.alloc(2)];
  try {
    readSync(file, start);
    return start.toString('latin1') === 'PK';
  } finally {
    closeSync(file);
  }
}

/** What the Portal would find wrong with the files themselves. */
export function checkBundleFiles({ publications }: Deployment): Diagnostic[] {
  const jars = publications
    .flatMap(({ files }) => files)
    .flatMap(({ extension, source }) => (extension === 'jar' && source.kind === 'file' ? source.path : []));
  const unreadable = jars
    .filter((path) => !startsAsZip(path))
    .map((file) =>
      error({
        code: 'central-files',
        message: 'The Portal cannot open a jar that does not start as a zip does, such as one with a launch script.',
        place: { file },
        fix: 'Publish the plain jar.',
      }),
    );
  return [...unreadable, ...checkBundleSize(publications.flatMap(expectedFiles))];
}
