import type { Dependency, PomOverrides } from '../../generated/pom.js';
import { mavenScope } from '../pom/writer.js';
import type { ModuleDependency, ModuleVariant } from './module.js';

type Usage = 'api' | 'runtime';
type Lists = Pick<PomOverrides, 'dependencies' | 'dependencyManagement'>;

const SCOPES: Record<Usage, string[]> = { api: ['compile'], runtime: ['compile', 'runtime'] };

function artifactSelector({
  artifactId = '',
  type = 'jar',
  classifier,
}: Dependency): ModuleDependency['thirdPartyCompatibility'] {
  // Naming a file switches variant matching off, so a main file is left for Gradle to choose.
  if (classifier === undefined && ['jar', 'aar', 'pom', 'bundle', 'klib'].includes(type)) return undefined;
  const isTestJar = type === 'test-jar';
  const extension = isTestJar ? 'jar' : type;
  return {
    artifactSelector: {
      name: artifactId,
      type: extension,
      extension,
      classifier: classifier ?? (isTestJar ? 'tests' : undefined),
    },
  };
}

function toModuleDependency(dependency: Dependency): ModuleDependency {
  const { group = '', artifactId = '', version, exclusions, scope } = dependency;
  return {
    group,
    module: artifactId,
    ...(version !== undefined && { version: { requires: version } }),
    ...(exclusions && {
      excludes: exclusions.map((each) => ({ group: each.group ?? '*', module: each.artifactId ?? '*' })),
    }),
    ...(scope === 'import'
      ? { attributes: { 'org.gradle.category': 'platform' }, endorseStrictVersions: true }
      : { thirdPartyCompatibility: artifactSelector(dependency) }),
  };
}

const sameArtifact = (a: Dependency, b: Dependency): boolean => a.group === b.group && a.artifactId === b.artifactId;

const isNeededFor = (usage: Usage, { scope = 'compile', optional }: Dependency): boolean =>
  !optional && SCOPES[usage].includes(mavenScope(scope));

/** What a Maven consumer of the POM gets, as Gradle states it: managed versions filled in, and BOMs as platforms. */
export function dependenciesFor(
  usage: Usage,
  { dependencies = [], dependencyManagement = [] }: Lists,
): ModuleDependency[] {
  const needed = dependencies.filter((dependency) => isNeededFor(usage, dependency));
  const completed = needed.map((dependency) => {
    const { version, exclusions } = dependencyManagement.find((managed) => sameArtifact(managed, dependency)) ?? {};
    return { version, exclusions, ...dependency };
  });
  return [...dependencyManagement.filter(({ scope }) => scope === 'import'), ...completed].map(toModuleDependency);
}

export function constraintsOf({ dependencyManagement = [] }: Lists): ModuleDependency[] {
  return dependencyManagement
    .filter(
      (entry, index) =>
        entry.scope !== 'import' && dependencyManagement.findIndex((other) => sameArtifact(other, entry)) === index,
    )
    .map(({ group, artifactId, version }) => toModuleDependency({ group, artifactId, version }));
}

/** Gives `undefined` for a variant that has no dependencies of its own, such as the sources. */
function usageOf({ attributes = {}, 'available-at': elsewhere }: ModuleVariant): Usage | undefined {
  if (elsewhere || attributes['org.gradle.category'] === 'documentation') return undefined;
  return /runtime/.test(String(attributes['org.gradle.usage'])) ? 'runtime' : 'api';
}

/** Makes a build's variant agree with a POM in which the dependencies `changed` were added, altered or taken out. */
export function withDependencyChanges(variant: ModuleVariant, changed: Lists, pom: Lists): ModuleVariant {
  const usage = usageOf(variant);
  if (usage === undefined) return variant;
  const update = (
    theirs: ModuleDependency[] = [],
    ours: ModuleDependency[],
    changes: Dependency[] = [],
  ): ModuleDependency[] | undefined => {
    const isChanged = ({ group, module }: ModuleDependency): boolean =>
      changes.some((each) => sameArtifact(each, { group, artifactId: module }));
    const all = [...theirs.filter((each) => !isChanged(each)), ...ours.filter(isChanged)];
    return all.length > 0 ? all : undefined;
  };
  const imports = changed.dependencyManagement?.filter(({ scope }) => scope === 'import') ?? [];
  return {
    ...variant,
    dependencies: update(variant.dependencies, dependenciesFor(usage, pom), [
      ...imports,
      ...(changed.dependencies ?? []),
    ]),
    dependencyConstraints: update(variant.dependencyConstraints, constraintsOf(pom), changed.dependencyManagement),
  };
}
