import { isCentral } from '../address.mjs';
import { compareFiles } from './compare-files.mjs';
import { withoutTrueDigests } from './module-digests.mjs';
import { artifactsOf, holdersOf, moduleOf, modulesOf } from './published.mjs';

function read(name, files) {
  const bytes = files?.get(name);
  return bytes && name.endsWith('.module') ? withoutTrueDigests(name, bytes, files) : bytes;
}

function compareName(name, { own, ours, again }, mayBeAdded) {
  const finding = (kind) => [{ kind, name, details: [] }];
  if (!ours.has(name)) return finding('missing');
  if (!own.has(name)) return finding(mayBeAdded(name) ? 'addition' : 'extra');
  const findings = compareFiles(name, { own: read(name, own), ours: read(name, ours), again: read(name, again) });
  if (findings.length > 0) return findings;
  return finding(own.get(name).equals(ours.get(name)) ? 'same' : 'follows');
}

/** The files that one repository of a module lacks, or has with other bytes than the rest. */
function unevenFiles(repositories) {
  const all = [...artifactsOf(...repositories)];
  return repositories.flatMap((repository) => {
    const [files, modules] = [artifactsOf(repository), modulesOf(repository)];
    return all
      .filter(([name, bytes]) => modules.has(moduleOf(name)) && !files.get(name)?.equals(bytes))
      .map(([name]) => {
        const details = [`${files.has(name) ? 'other bytes in' : 'absent from'} ${repository.address}`];
        return { kind: 'uneven', name, details };
      });
  });
}

/** Gives at least one finding for each file of either side. Each side is a list of repositories. */
export function compareContents(sides) {
  const [own, ours] = [artifactsOf(...sides.own), artifactsOf(...sides.ours)];
  const again = sides.again && artifactsOf(...sides.again);
  const mayBeAdded = (name) =>
    /-(sources|javadoc)\.jar$/.test(name) &&
    holdersOf(moduleOf(name), sides.ours).some(({ address }) => isCentral(address));
  const names = [...new Set([...own.keys(), ...ours.keys()])].sort();
  return [...names.flatMap((name) => compareName(name, { own, ours, again }, mayBeAdded)), ...unevenFiles(sides.ours)];
}
