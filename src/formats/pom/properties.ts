import type { PomOverrides } from '../../generated/pom.js';

export type MavenProperties = Readonly<Record<string, string | undefined>>;

/**
 * Properties that refer to each other can expand to more text than fits in memory. No real value comes near these
 * limits.
 */
const LIMITS = { references: 200, characters: 1_000_000 };

/** Expands Maven's `${name}`. As in Maven, a reference that is not known stays; so does one beyond the limits. */
export function expandProperties(text: string, properties: MavenProperties): string {
  const left = { ...LIMITS };
  const expand = (part: string, seen: string[]): string =>
    part.replace(/\$\{([^{}]+)\}/g, (reference, name: string) => {
      const value = Object.hasOwn(properties, name) && !seen.includes(name) ? properties[name] : undefined;
      if (value === undefined || left.references === 0 || value.length > left.characters) return reference;
      left.references--;
      left.characters -= value.length;
      return expand(value, [...seen, name]);
    });
  return expand(text, []);
}

/** What a POM's references can name. `lineage` is the POM and then its parents. */
export function propertiesOfLineage(lineage: readonly PomOverrides[]): MavenProperties {
  const [{ group, artifactId, version, parent } = {}] = lineage;
  const stated = lineage
    .toReversed()
    .flatMap(({ properties = {} }) => Object.entries(properties).map(([name, value]) => [name, String(value)]));
  return {
    ...Object.fromEntries(stated),
    'project.groupId': group,
    'project.artifactId': artifactId,
    'project.version': version,
    'project.parent.version': parent?.version,
  };
}
