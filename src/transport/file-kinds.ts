import { ownValue } from '../core/collections.js';

const CONTENT_TYPES: Record<string, string> = {
  jar: 'application/java-archive',
  pom: 'application/xml',
  xml: 'application/xml',
  module: 'application/json',
};

export const contentTypeOf = (path: string): string =>
  ownValue(CONTENT_TYPES, path.slice(path.lastIndexOf('.') + 1)) ?? 'application/octet-stream';

/** A `maven-metadata.xml`, or one of its checksums. */
export const isMetadata = (path: string): boolean => /(^|\/)maven-metadata\.xml(\.\w+)?$/.test(path);
