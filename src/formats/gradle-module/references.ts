import { type Coordinates, fileName, formatCoordinates, kindOf, type Redirect } from '../maven/coordinates.js';
import {
  type Capability,
  fromModuleId,
  type GradleModule,
  type ModuleDependency,
  type ModuleFile,
  type ModuleId,
  moduleUrl,
  statusOf,
  toModuleId,
} from './module.js';

const stemOf = ({ artifactId, version }: Coordinates): string => `${artifactId}-${version}`;

function moveId(id: ModuleId, redirect: Redirect): void {
  const old = fromModuleId(id);
  const moved = { ...old, ...redirect(old) };
  if (formatCoordinates(moved) === formatCoordinates(old)) return;
  Object.assign(id, toModuleId(moved), id.url === undefined ? {} : { url: moduleUrl(moved) });
}

/**
 * Renames a capability with its module. Its name is the module's, perhaps followed by a feature's, as in
 * `lib-test-fixtures`.
 */
function moveCapability(capability: Capability, from: Omit<Coordinates, 'version'>, to: Partial<Coordinates>): void {
  const { group, name, version } = capability;
  if (group !== from.group || !`${name}-`.startsWith(`${from.artifactId}-`)) return;
  Object.assign(capability, { group: to.group, name: to.artifactId + name.slice(from.artifactId.length) });
  if (version) capability.version = to.version ?? version;
}

function moveDependency(dependency: ModuleDependency, redirect: Redirect): void {
  const { group, module: artifactId, version = {} } = dependency;
  const wanted = version.strictly ?? version.requires ?? version.prefers;
  const moved = redirect({ group, artifactId, version: wanted });
  if (!moved) return;
  Object.assign(dependency, { group: moved.group, module: moved.artifactId });
  for (const key of ['strictly', 'requires', 'prefers'] as const) {
    if (wanted !== undefined && version[key] === wanted) version[key] = moved.version;
  }
  const selector = dependency.thirdPartyCompatibility?.artifactSelector;
  if (selector?.name === artifactId) selector.name = moved.artifactId;
  for (const capability of dependency.requestedCapabilities ?? [])
    moveCapability(capability, { group, artifactId }, moved);
}

function moveFile(file: ModuleFile, from: Coordinates, to: Coordinates): void {
  const kind = kindOf(file.url, stemOf(from));
  if (!kind) return;
  const url = fileName(to, kind);
  // The name is the file's identity in Gradle's cache, and need not be that in the repository.
  file.name = file.name === file.url ? url : file.name.replace(`-${from.version}`, `-${to.version}`);
  file.url = url;
}

/** Gives module metadata new coordinates, and redirects its references to other modules. */
export function moveModule(
  original: GradleModule,
  from: Coordinates,
  to: Coordinates,
  redirect: Redirect,
): GradleModule {
  const module = structuredClone(original);
  const { component } = module;
  // A Multiplatform target names its root here, not itself.
  moveId(component, component.url === undefined ? () => to : redirect);
  if (component.attributes && statusOf(from.version) !== statusOf(to.version))
    component.attributes['org.gradle.status'] = statusOf(to.version);
  for (const variant of module.variants) {
    if (variant['available-at']) moveId(variant['available-at'], redirect);
    for (const dependency of [...(variant.dependencies ?? []), ...(variant.dependencyConstraints ?? [])])
      moveDependency(dependency, redirect);
    for (const file of variant.files ?? []) moveFile(file, from, to);
    for (const capability of variant.capabilities ?? []) moveCapability(capability, from, to);
  }
  return module;
}
