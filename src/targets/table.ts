import type { Spec, SpecOfType } from '../config/types.js';
import { local } from './local.js';
import { maven } from './maven.js';
import type { Target } from './target.js';

/** Every repository type. The compiler holds this table to the types in the schema. */
export const TARGETS: { [T in Spec['type']]: Target<SpecOfType<T>> } = { local, maven };

export const targetOf = (type: Spec['type']): Target => TARGETS[type] as Target;
