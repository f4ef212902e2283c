import type { Spec } from '../config/types.js';
import type { Diagnostic } from '../core/diagnostics.js';
import type { Deployment, DescribedPom } from '../model/plan.js';

// A rule reads plain data and does no I/O, so that it can run anywhere, without secrets.

export type PomRule = (described: DescribedPom) => Diagnostic[];
export type DeploymentRule<S extends Spec = Spec> = (deployment: Deployment<S>) => Diagnostic[];

/** How messages name a module. */
export function moduleLabel({ module, variant }: DescribedPom): string {
  return `${module === '.' ? 'the project' : `the module ${module}`}${variant === undefined ? '' : ` (variant ${variant})`}`;
}
