import type { Dependency, PomOverrides } from '../../generated/pom.js';
import { findNode, nodesIn, textIn } from '../xml/document.js';
import type { XmlNode } from '../xml/writer.js';
import { XML_NAMES } from './writer.js';

type Data = Record<string, unknown>;

const COORDINATES = ['group', 'artifactId', 'version'];

function defined(data: Data): Data | undefined {
  const entries = Object.entries(data).filter(([, value]) => value !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

const fields = (node: XmlNode | undefined, keys: string[]): Data | undefined =>
  defined(Object.fromEntries(keys.map((key) => [key, textIn(node, XML_NAMES[key] ?? key)])));

function list(parent: XmlNode | undefined, read: (node: XmlNode) => unknown): unknown[] | undefined {
  const items = nodesIn(parent).flatMap((node) => read(node) ?? []);
  return items.length > 0 ? items : undefined;
}

const person = (node: XmlNode): Data | undefined =>
  defined({
    ...fields(node, ['id', 'name', 'email', 'url', 'organization', 'organizationUrl', 'timeZone']),
    roles: list(findNode(node, 'roles'), (role) => textIn(role)),
  });

const readDependency = (node: XmlNode): Exclude<Dependency, string> =>
  defined({
    ...fields(node, [...COORDINATES, 'type', 'classifier', 'scope']),
    optional: textIn(node, 'optional') === 'true' || undefined,
    exclusions: list(findNode(node, 'exclusions'), (exclusion) => fields(exclusion, ['group', 'artifactId'])),
  }) ?? {};

const readProperties = (project: XmlNode): Record<string, string> =>
  Object.fromEntries(nodesIn(findNode(project, 'properties')).map((node) => [node.name, textIn(node) ?? '']));

/** What a POM says, under the keys of pom.yaml. The group and version are the parent's where it has none of its own. */
export function readPom(project: XmlNode): PomOverrides {
  const at = (...path: string[]): XmlNode | undefined => findNode(project, ...path);
  const pom = defined({
    packaging: 'jar',
    ...fields(at('parent'), ['group', 'version']),
    ...fields(project, [...COORDINATES, 'packaging', 'name', 'description', 'url', 'inceptionYear']),
    parent: fields(at('parent'), [...COORDINATES, 'relativePath']),
    organization: fields(at('organization'), ['name', 'url']),
    licenses: list(at('licenses'), (node) => fields(node, ['name', 'url', 'dist', 'comments'])),
    developers: list(at('developers'), person),
    contributors: list(at('contributors'), person),
    mailingLists: list(at('mailingLists'), (node) =>
      fields(node, ['name', 'subscribe', 'unsubscribe', 'post', 'archive']),
    ),
    scm: fields(at('scm'), ['connection', 'developerConnection', 'tag', 'url']),
    issueManagement: fields(at('issueManagement'), ['system', 'url']),
    ciManagement: fields(at('ciManagement'), ['system', 'url']),
    relocation: fields(at('distributionManagement', 'relocation'), [...COORDINATES, 'message']),
    properties: defined(readProperties(project)),
    dependencyManagement: list(at('dependencyManagement', 'dependencies'), readDependency),
    dependencies: list(at('dependencies'), readDependency),
  });
  return pom as PomOverrides;
}

/** The properties of a POM with those that Maven adds for its coordinates. */
export function propertiesOf(
  project: XmlNode,
  inherited: Readonly<Record<string, string>> = {},
): Record<string, string | undefined> {
  const builtIn = ['groupId', 'artifactId', 'version'].flatMap((name) => {
    const ofParent = textIn(project, 'parent', name);
    const own = textIn(project, name) ?? ofParent;
    return [
      [`project.${name}`, own],
      [`pom.${name}`, own],
      [`project.parent.${name}`, ofParent],
    ];
  });
  return { ...inherited, ...readProperties(project), ...Object.fromEntries(builtIn) };
}
