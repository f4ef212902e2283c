import type { PomOverrides } from '../../generated/pom.js';
import { constraintsOf, dependenciesFor } from './dependencies.js';
import type { Attributes, ModuleFile, ModuleVariant } from './module.js';

const USAGES = ['api', 'runtime'] as const;

interface LibraryFiles {
  main: ModuleFile;
  sources?: ModuleFile;
  javadoc?: ModuleFile;
  jvmVersion?: number;
  isShaded?: boolean;
}

const gradleAttributes = (attributes: Record<string, string | number | undefined>): Attributes =>
  Object.fromEntries(
    Object.entries(attributes).flatMap(([name, value]) => (value === undefined ? [] : [[`org.gradle.${name}`, value]])),
  );

const ifAny = <T>(items: T[]): T[] | undefined => (items.length > 0 ? items : undefined);

/** Whether module metadata can express all that this POM says. Gradle ignores the POM if there is metadata. */
export function fitsModuleMetadata({
  parent,
  relocation,
  extraXml = '',
  dependencies = [],
  dependencyManagement = [],
}: PomOverrides): boolean {
  const all = [...dependencies, ...dependencyManagement];
  const usesProperties = JSON.stringify(all).includes('${');
  const usesRangeUnion = all.some(({ version = '' }) => /[\])],/.test(version));
  return (
    !parent &&
    !relocation &&
    !usesProperties &&
    !usesRangeUnion &&
    !/<(dependenc|profile|relocation|parent)/.test(extraXml)
  );
}

export function libraryVariants(pom: PomOverrides, files: LibraryFiles): ModuleVariant[] {
  const library = USAGES.map((usage) => ({
    name: `${usage}Elements`,
    attributes: gradleAttributes({
      category: 'library',
      // Gradle takes a shadowed variant where it asks for an external one, but not the other way round.
      'dependency.bundling': files.isShaded ? 'shadowed' : 'external',
      'jvm.version': files.jvmVersion,
      libraryelements: pom.packaging === 'aar' ? 'aar' : 'jar',
      usage: `java-${usage}`,
    }),
    dependencies: ifAny(dependenciesFor(usage, pom)),
    files: [files.main],
  }));
  const documentation = (['sources', 'javadoc'] as const).flatMap((docstype) => {
    const attributes = gradleAttributes({
      category: 'documentation',
      'dependency.bundling': 'external',
      docstype,
      usage: 'java-runtime',
    });
    const file = files[docstype];
    return file ? [{ name: `${docstype}Elements`, attributes, files: [file] }] : [];
  });
  return [...library, ...documentation];
}

export function platformVariants(pom: PomOverrides): ModuleVariant[] {
  return USAGES.map((usage) => ({
    name: `${usage}Elements`,
    attributes: gradleAttributes({ category: 'platform', usage: `java-${usage}` }),
    dependencies: ifAny(dependenciesFor(usage, pom)),
    dependencyConstraints: ifAny(constraintsOf(pom)),
  }));
}
