import type { Place } from '../core/diagnostics.js';
import type { GradleModule } from '../formats/gradle-module/module.js';
import type { FileKind } from '../formats/maven/coordinates.js';

/** Bytes that depend on no others. */
export type PlainSource =
  | { kind: 'file'; path: string }
  | { kind: 'text'; text: string }
  /** A jar that is made from these files when the run prepares. */
  | { kind: 'jar'; entries: { name: string; path: string }[] };

/** Module metadata that gets the sizes and digests of its files when the run prepares, so that planning reads none. */
export interface ModuleSource {
  kind: 'module';
  module: GradleModule;
  /** By their `url` in it. */
  listed: Record<string, PlainSource>;
}

/** Where a published file's bytes come from. */
export type ByteSource = PlainSource | ModuleSource;

export interface ContentFile<Source extends ByteSource = PlainSource> extends FileKind {
  source: Source;
  /** The setting that brought it in, if one did. */
  place?: Place;
}

/** The extensions of the main files that builds make. */
export const ARCHIVES: readonly string[] = ['jar', 'aar', 'war', 'ear', 'klib'];

export const mainOf = <File extends FileKind>(files: readonly File[]): File | undefined =>
  files.find(({ classifier, extension }) => !classifier && ARCHIVES.includes(extension));

export const pathOf = (file: ContentFile<ByteSource> | undefined): string | undefined =>
  file?.source.kind === 'file' ? file.source.path : undefined;
