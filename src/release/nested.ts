import type { DeployOptions } from '../api/deploy.js';
import type { ReleaseOptions } from '../api/release.js';
import { type NestedOptions, OUTER_MASKER } from '../api/run.js';
import { RELEASING_VARIABLE } from '../config/effective.js';
import { loadProject } from '../config/project/project.js';
import type { Context } from '../core/context.js';
import type { ProgressEvent } from '../core/events.js';
import { Catalog } from '../plan/catalog.js';
import type { Release } from './types.js';

// A release checks and deploys through the library's own functions. This is how they see the project.

export async function loadCatalog(options: ReleaseOptions, context: Context): Promise<Catalog> {
  return new Catalog(await loadProject(options, context), options, context);
}

/** Stands in for the release's version for as long as the layers do not have it. */
export function releasingEnvironment({ source, facts, journal }: Release): Record<string, string> {
  // A preview that resumes is checked from its branch, whose files never get the version.
  const hasFile = facts.kind === 'release' && source.isInLayers && source.spots.length > 0;
  const isWritten = hasFile && journal.progress.done.includes('setReleaseVersion');
  return isWritten ? {} : { [RELEASING_VARIABLE]: `${source.isInLayers ? source.current : ''}=${facts.version}` };
}

/** The project as it is now, with the release's version. */
export function releasingCatalog(release: Release): Promise<Catalog> {
  const context = { ...release.context, env: { ...release.context.env, ...releasingEnvironment(release) } };
  return loadCatalog(release.options, context);
}

export function nestedOptions(
  release: Release,
  onEvent?: (event: ProgressEvent) => void,
): DeployOptions & NestedOptions {
  const { options, context } = release;
  const { pomFiles, set, properties, modules, variants } = options;
  return {
    ...{ pomFiles, set, properties, modules, variants },
    cwd: context.cwd,
    env: { ...context.env, ...releasingEnvironment(release) },
    now: context.now,
    signal: context.signal,
    onEvent: (event) => {
      onEvent?.(event);
      context.emit(event);
    },
    // The secrets that it reads must be masked in the output of the release's commands too.
    [OUTER_MASKER]: context.masker,
  };
}
