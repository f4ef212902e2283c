import { posix } from 'node:path';
import { isServer } from '../address.mjs';
import { compareAddresses } from './addresses.mjs';
import { compareBookkeeping } from './bookkeeping.mjs';
import { compareContents } from './contents.mjs';
import { changes } from './describe.mjs';
import { modulesOf } from './published.mjs';

/** Beside a server, a build's folder is for its tests or for staging, and is not where it publishes. */
function destinationsOf({ repositories }) {
  const servers = repositories.filter(({ address }) => isServer(address));
  return servers.length > 0 ? servers : repositories;
}

function compareFailures(own, ours) {
  const finding = (kind, name, { failure }) => ({ kind, name, details: failure.split('\n') });
  if (!own.failure) return [finding('stopped', 'deployer', ours)];
  if (!ours.failure || ours.repositories.length > 0) return [finding('unstopped', 'the build', own)];
  return [finding('failure', 'the build', own), finding('failure', 'deployer', ours)];
}

const versionsOf = (repositories) => [...new Set([...modulesOf(...repositories)].map((each) => posix.basename(each)))];

function compareRelease(name, own, ours) {
  const details = changes(own, ours);
  return details.length > 0 ? [{ kind: 'release', name, details }] : [];
}

/** Gives the findings, each as `{kind, name, details}`. `again` is the outcome of a second run of the own build. */
export function compareOutcomes({ own, ours, again }) {
  if (own.failure || ours.failure) return compareFailures(own, ours);
  const sides = { own: destinationsOf(own), ours: ours.repositories, again: again && destinationsOf(again) };
  const tags = own.tags ? compareRelease('tag', own.tags, ours.tags) : [];
  const [expected, actual] = [versionsOf(sides.own), versionsOf(sides.ours)];
  // Under another version, every file would be listed twice.
  if (actual.length > 0 && !actual.some((version) => expected.includes(version))) {
    return [...compareRelease('version', expected, actual), ...tags];
  }
  return [...tags, ...compareAddresses(sides), ...compareContents(sides), ...compareBookkeeping(sides)];
}
