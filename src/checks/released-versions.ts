import type { EffectivePom } from '../config/types.js';
import { type Diagnostic, error, type Place } from '../core/diagnostics.js';
import { children, childText, MalformedXml, readXml, type XmlElement } from '../formats/xml-reader.js';
import type { Publication } from '../model/plan.js';
import { moduleLabel } from './rule.js';

/** Also as the bound of a range, and in its timestamped form. */
const SNAPSHOT = /SNAPSHOT\b|-\d{8}\.\d{6}-\d+\b/;
const MAX_PROPERTY_DEPTH = 10;

interface Reference {
  /** Such as `dependency org.example:lib`. */
  what: string;
  artifactId?: string;
  version: string;
}

/** Every element with a version below `<project>`: parent, dependencies, plugins, a relocation, and those of profiles. */
function referencesIn(node: XmlElement): Reference[] {
  return children(node)
    .filter(({ name }) => name !== 'properties' && name !== 'configuration')
    .flatMap((element) => {
      const [group, artifactId, version] = ['groupId', 'artifactId', 'version'].map((name) => childText(element, name));
      const what = `${element.name} ${[group, artifactId].filter(Boolean).join(':')}`.trim();
      return [...(version === undefined ? [] : [{ what, artifactId, version }]), ...referencesIn(element)];
    });
}

function referencesOf({ files }: Publication): Reference[] {
  const source = files.at(-1)?.source;
  try {
    // Most POMs have nothing that could be either fault, and need not be parsed.
    const isSuspect = source?.kind === 'text' && (SNAPSHOT.test(source.text) || source.text.includes('${'));
    return isSuspect ? referencesIn(readXml(source.text)) : [];
  } catch (thrown) {
    // Whatever breaks the XML is reported by its own rule.
    if (thrown instanceof MalformedXml) return [];
    throw thrown;
  }
}

function interpolate(text: string, poms: readonly EffectivePom[], depth: number = 0): string {
  const [own] = poms;
  const builtIn: Record<string, string | undefined> = {
    'project.version': own?.version,
    'project.parent.version': own?.parent?.version,
  };
  return text.replace(/\$\{([^}]+)\}/g, (reference, name: string) => {
    const value = [builtIn, ...poms.map(({ properties }) => properties ?? {})].find((map) =>
      Object.hasOwn(map, name),
    )?.[name];
    return value === undefined || depth > MAX_PROPERTY_DEPTH ? reference : interpolate(value, poms, depth + 1);
  });
}

function placeOfReference({ pom, origins, place }: Publication, { artifactId, version }: Reference): Place {
  const lists = (['dependencies', 'dependencyManagement'] as const).flatMap((list) =>
    (pom[list] ?? []).map((entry, index) => ({ path: `${list}.${index}`, entry })),
  );
  const entries = [...lists, { path: 'parent', entry: pom.parent }, { path: 'relocation', entry: pom.relocation }];
  const path = entries.find(({ entry }) => entry?.artifactId === artifactId && entry?.version === version)?.path;
  return origins[path ? `${path}.version` : 'extraXml'] ?? place;
}

/** A release must not refer to a snapshot, which can change or vanish, or to a version that nothing defines. */
export function hasReleasedVersions(
  publication: Publication,
  { poms, isOpen }: { poms: EffectivePom[]; isOpen: boolean },
): Diagnostic[] {
  return referencesOf(publication).flatMap((reference) => {
    const version = interpolate(reference.version, poms);
    const subject = `The ${reference.what} of ${moduleLabel(publication)}`;
    const place = (): Place => placeOfReference(publication, reference);
    if (SNAPSHOT.test(version)) {
      const message = `${subject} is the snapshot ${version}, which Maven Central refuses in a release.`;
      return error({ code: 'central-snapshot', message, place: place(), fix: 'Use a released version of it.' });
    }
    const isDefinedElsewhere = isOpen || place() === publication.place || place() === publication.origins.extraXml;
    if (!version.includes('${') || isDefinedElsewhere) return [];
    const message = `${subject} has the version ${version}, which no property defines.`;
    return error({
      code: 'dependency-invalid',
      message,
      place: place(),
      fix: 'Define it under "properties", or write the version.',
    });
  });
}
