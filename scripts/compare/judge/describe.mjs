import { isUtf8 } from 'node:buffer';
import { parseXml } from '@rgrove/parse-xml';

export const isText = (bytes) => isUtf8(bytes) && !bytes.includes(0);
export const linesOf = (bytes) => bytes.toString().split('\n');

function xmlFacts(element, parent = '') {
  // Naming a dependency, plugin or developer keeps its facts apart from those of its siblings.
  const children = element.children.filter(({ type }) => type === 'element');
  const label = children.find(({ name }) => name === 'artifactId' || name === 'id')?.text.trim();
  const path = parent ? `${parent}/${element.name}${label ? `[${label}]` : ''}` : element.name;
  return [
    ...Object.entries(element.attributes).map(([name, value]) => `${path}/@${name} = ${value}`),
    ...(children.length > 0
      ? children.flatMap((child) => xmlFacts(child, path))
      : [`${path} = ${element.text.trim()}`]),
  ];
}

function jsonFacts(value, path = '') {
  const entries = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  if (entries.length === 0) return [`${path} = ${JSON.stringify(value)}`];
  return entries.flatMap(([key, item]) => {
    const step = Array.isArray(value) ? `[${item?.url ?? item?.name ?? item?.module ?? key}]` : `${path && '.'}${key}`;
    return jsonFacts(item, path + step);
  });
}

/** The elements of XML or the keys of JSON, each with its path and value. */
export function factsOf(name, bytes) {
  try {
    if (/\.(pom|xml)$/.test(name)) return xmlFacts(parseXml(bytes.toString()).root);
    return /\.(module|json)$/.test(name) ? jsonFacts(JSON.parse(bytes.toString())) : undefined;
  } catch {
    return undefined;
  }
}

/** The items that `others` lacks, counting repetitions. */
function without(items, others) {
  const counts = new Map();
  for (const item of others) counts.set(item, (counts.get(item) ?? 0) + 1);
  return items.filter((item) => counts.set(item, (counts.get(item) ?? 0) - 1).get(item) < 0);
}

const shown = (line) => line.replaceAll('\r', '\\r').replaceAll('\n', '\\n');
export const changes = (own, ours) => [
  ...without(own, ours).map((line) => `- ${shown(line)}`),
  ...without(ours, own).map((line) => `+ ${shown(line)}`),
];

/** Says how two unequal files differ: "-" is the own build's, and "+" is deployer's. */
export function describeDifference(name, own, ours) {
  if (!isText(own) || !isText(ours))
    return [`other bytes (${own.length} in the build's, ${ours.length} in deployer's)`];
  const facts = [own, ours].map((bytes) => factsOf(name, bytes));
  const changedFacts = facts.every(Boolean) ? changes(...facts) : undefined;
  if (changedFacts?.length > 0) return changedFacts;
  const changedLines = changes(linesOf(own), linesOf(ours));
  if (changedLines.length === 0) return ['the same lines in another order'];
  return changedFacts ? ['the same values, but other layout, order or comments', ...changedLines] : changedLines;
}
