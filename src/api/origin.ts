import type { Origin } from '../config/tree.js';
import type { Context } from '../core/context.js';
import { displayPlace } from '../core/paths.js';

/** `file:line`, and what a derived value was derived from. */
export function describeOrigin(origin: Origin, context: Pick<Context, 'cwd' | 'home'>): string {
  return displayPlace(origin, context) + (origin.derivedFrom ? `, derived from ${origin.derivedFrom}` : '');
}
