import type { Spec, SpecOfType } from '../config/types.js';
import { artifactory } from './artifactory/target.js';
import { github } from './github/target.js';
import { gradlePortal } from './gradle-portal/target.js';
import { ivy } from './ivy/target.js';
import { local } from './local/target.js';
import { maven } from './maven/target.js';
import { sonatype } from './sonatype/target.js';
import type { Target } from './target.js';

/** Every repository type. The compiler holds this table to the types in the schema. */
const TARGETS: { [T in Spec['type']]: Target<SpecOfType<T>> } = {
  local,
  maven,
  ivy,
  sonatype,
  github,
  artifactory,
  gradlePortal,
};

export const targets: Readonly<Record<Spec['type'], Target>> = TARGETS as Record<Spec['type'], Target>;
