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
