export interface Coordinates {
  group: string;
  artifactId: string;
  version: string;
}

/** What tells the files of one version apart. */
export interface FileKind {
  classifier?: string;
  extension: string;
}

export const formatCoordinates = ({ group, artifactId, version }: Coordinates): string =>
  `${group}:${artifactId}:${version}`;

export const isSnapshot = (version: string): boolean => version.endsWith('SNAPSHOT');

export const groupPath = ({ group }: Coordinates): string => group.replaceAll('.', '/');
export const artifactPath = (coordinates: Coordinates): string => `${groupPath(coordinates)}/${coordinates.artifactId}`;
export const versionPath = (coordinates: Coordinates): string => `${artifactPath(coordinates)}/${coordinates.version}`;

/** What follows the version in a file's name: `-sources.jar`. */
export const fileSuffix = ({ classifier, extension }: FileKind): string =>
  `${classifier ? `-${classifier}` : ''}.${extension}`;

export function fileName(coordinates: Coordinates, kind: FileKind, fileVersion: string = coordinates.version): string {
  return `${coordinates.artifactId}-${fileVersion}${fileSuffix(kind)}`;
}

/** A file's path in Maven's layout. `fileVersion` differs for a timestamped snapshot. */
export function filePath(coordinates: Coordinates, kind: FileKind, fileVersion?: string): string {
  return `${versionPath(coordinates)}/${fileName(coordinates, kind, fileVersion)}`;
}

const JAR_PACKAGINGS = ['maven-plugin', 'maven-archetype', 'ejb', 'bundle', 'eclipse-plugin', 'hk2-jar', 'orbit'];

/** The extension of a packaging's main file. */
export const mainExtension = (packaging: string): string => (JAR_PACKAGINGS.includes(packaging) ? 'jar' : packaging);
