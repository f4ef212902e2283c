import { CENTRAL, isCentral, isServer } from '../address.mjs';
import { changes } from './describe.mjs';
import { holdersOf, modulesOf } from './published.mjs';

function describe({ address, login, isAutomatic }, showsLogin) {
  if (address === CENTRAL) return `${address}, ${isAutomatic ? 'published at once' : 'to be confirmed'}`;
  return showsLogin && isServer(address) && !isCentral(address) ? `${address} as ${login ?? 'nobody'}` : address;
}

function compareModule(name, own, ours) {
  const ownAt = (address) => own.find((each) => each.address === address);
  const lines = (side) => side.map((each) => describe(each, Boolean(ownAt(each.address)?.login)));
  // To leave the last step to a person is never wrong for good.
  const cautious = ours.map((each) => ({ ...each, isAutomatic: each.isAutomatic || ownAt(each.address)?.isAutomatic }));
  // A build that names no server leaves the choice to init.
  const differences = own.some(({ address }) => isServer(address)) ? changes(lines(own), lines(cautious)) : [];
  if (differences.length > 0) return { kind: 'address', name, details: changes(lines(own), lines(ours)) };
  const [expected, actual] = [own, ours].map((side) => lines(side).sort().join('; '));
  return { kind: 'route', name: actual === expected ? actual : `${actual} (the build: ${expected})`, details: [] };
}

/** Says for each module that both sides publish whether it goes to the same places. */
export function compareAddresses({ own, ours }) {
  const published = modulesOf(...ours);
  return [...modulesOf(...own)]
    .filter((module) => published.has(module))
    .map((module) => compareModule(module, holdersOf(module, own), holdersOf(module, ours)));
}
