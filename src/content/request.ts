import type { Content } from '../config/types.js';
import type { Context } from '../core/context.js';
import type { Place } from '../core/diagnostics.js';

export type ToolName = 'gradle' | 'maven' | 'sbt';

/** What is known of a module when its files are looked for. */
export interface ContentRequest {
  folder: string;
  content: Content;
  /** What a build may have called its files. */
  baseNames: string[];
  /** The version that the build made. */
  version: string | undefined;
  variant: string | undefined;
  /** Only if it was given. */
  packaging: string | undefined;
  /** Absent where the files are those that pom.yaml declares. */
  from: ToolName | 'repository' | undefined;
  isShaded: boolean;
  /** The place of a key under `content`. */
  placeOf(...path: string[]): Place | undefined;
  /** The module's own file, else its folder. */
  modulePlace: Place;
  context: Context;
}
