import { readFileSync } from 'node:fs';
import { compareFiles } from './compare-files.mjs';
import { withoutTrueDigests } from './module-digests.mjs';
import { publishedFiles } from './published-files.mjs';

function read(name, files) {
  if (!files?.has(name)) return undefined;
  const bytes = readFileSync(files.get(name));
  return name.endsWith('.module') ? withoutTrueDigests(name, bytes, files) : bytes;
}

function compareName(name, { own, ours, again }) {
  const finding = (kind, ...details) => [{ kind, name, details }];
  if (!ours.has(name)) return finding('missing');
  if (!own.has(name)) return finding(/-(sources|javadoc)\.jar$/.test(name) ? 'addition' : 'extra');
  const findings = compareFiles(name, { own: read(name, own), ours: read(name, ours), again: read(name, again) });
  if (findings.length > 0) return findings;
  return finding(readFileSync(own.get(name)).equals(readFileSync(ours.get(name))) ? 'same' : 'follows');
}

/** Gives at least one finding for each file of either side. `again` is a second result of the own build. */
export function compareFolders(folders) {
  const [own, ours] = [publishedFiles(folders.own), publishedFiles(folders.ours)];
  const again = folders.again && publishedFiles(folders.again);
  return [...new Set([...own.keys(), ...ours.keys()])]
    .sort()
    .flatMap((name) => compareName(name, { own, ours, again }));
}
