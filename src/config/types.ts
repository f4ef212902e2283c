import type { DefaultSpec, PomDocument, Spec } from '../generated/pom.js';

export type * from '../generated/pom.js';

/** A module's configuration after merging. */
export type EffectivePom = Omit<PomDocument, 'bintray'>;

export type SpecOfType<T extends Spec['type']> = Extract<Spec, { type: T }>;
export type ChecksumAlgorithm = NonNullable<DefaultSpec['checksums']>[number];
