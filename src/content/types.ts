import type { Place } from '../core/diagnostics.js';
import type { FileKind } from '../formats/coordinates.js';

/** Where a published file's bytes come from. */
export type ByteSource =
  | { kind: 'file'; path: string }
  | { kind: 'text'; text: string }
  /** A jar that is made from these files when the run prepares. */
  | { kind: 'jar'; entries: { name: string; path: string }[] };

export interface ContentFile extends FileKind {
  source: ByteSource;
  /** The setting that brought it in, if one did. */
  place?: Place;
}

/** The extensions of the main files that builds make. */
export const ARCHIVES: readonly string[] = ['jar', 'aar', 'war', 'ear', 'klib'];

export const mainOf = (files: readonly ContentFile[]): ContentFile | undefined =>
  files.find(({ classifier, extension }) => !classifier && ARCHIVES.includes(extension));

export const pathOf = (file: ContentFile | undefined): string | undefined =>
  file?.source.kind === 'file' ? file.source.path : undefined;
