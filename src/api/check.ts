import { loadProject } from '../config/project/project.js';
import { sum } from '../core/collections.js';
import type { Context } from '../core/context.js';
import { type Diagnostic, Diagnostics, note } from '../core/diagnostics.js';
import { formatCoordinates } from '../formats/coordinates.js';
import { Catalog, type Selection } from '../plan/catalog.js';
import { ALL_TASKS } from '../plan/choose-tasks.js';
import type { Plan } from '../plan/types.js';
import { type Options, run } from './run.js';

export interface CheckOptions extends Options, Selection {
  /** Also checks keys, credentials and what is already published. */
  online?: boolean;
}

export interface CheckResult {
  online: boolean;
  /** False if files are still to be built, so that they could not be checked. */
  isComplete: boolean;
  deployments: {
    task: string;
    url: string;
    /** `group:artifactId:version` */
    coordinates: string[];
    /** With checksums and signatures, without metadata. */
    fileCount: number;
    /** In bytes. Signatures and jars that are yet to be zipped are estimated. */
    size: number;
  }[];
  diagnostics: Diagnostic[];
}

const NOT_BUILT = ['content-missing', 'content-stale'];

/** Before the build has run, a missing file is no fault. Once every main file is there, it is. */
async function excuseUnbuilt(plan: Plan, found: Diagnostic[], { diagnostics }: Context): Promise<boolean> {
  const { hasMainFile } = await import('../checks/central.js');
  const libraries = plan.deployments
    .flatMap(({ publications }) => publications)
    .filter(({ pom }) => pom.packaging !== 'pom');
  const isBuilt = libraries.length > 0 && libraries.every(hasMainFile);
  const excused = isBuilt ? [] : found.filter(({ code }) => NOT_BUILT.includes(code));
  diagnostics.add(...found.filter((diagnostic) => !excused.includes(diagnostic)));
  const [first] = excused;
  if (first) {
    const message = `The files are not built yet, so only the POMs were checked: not the jars, sources, javadoc or sizes. ${first.message}`;
    diagnostics.add(note({ code: 'not-checked', message, fix: 'To check them too, build and check again.' }));
  }
  return !first;
}

/** Applies every rule of the tasks' targets. Offline it needs no secrets and no built files, and it never writes. */
export function check(tasks: readonly string[] = [], options: CheckOptions = {}): Promise<CheckResult> {
  const { online = false } = options;
  return run(options, async (context) => {
    const [{ makePlan }, { checkOffline }, { expectedFiles }] = await Promise.all([
      import('../plan/plan.js'),
      import('../deploy/check-offline.js'),
      import('../targets/expected-files.js'),
    ]);
    const project = await loadProject(options, context);
    const planning = { ...context, diagnostics: new Diagnostics() };
    const plan = await makePlan(tasks.length > 0 ? tasks : [ALL_TASKS], new Catalog(project, options, planning), {
      mayBuild: false,
    });
    const isComplete = await excuseUnbuilt(plan, planning.diagnostics.all, context);
    if (online) {
      const [{ runPlan }, { withServices }] = await Promise.all([
        import('../deploy/run.js'),
        import('../deploy/services.js'),
      ]);
      await withServices(project, context, {}, (services) => runPlan(plan, services, { dryRun: true }));
    } else {
      await checkOffline(plan, context);
    }
    const deployments = plan.deployments.map(({ task, destination, publications }) => {
      const files = publications.flatMap(expectedFiles);
      const coordinates = publications.map((publication) => formatCoordinates(publication.coordinates));
      return {
        task,
        url: destination.url,
        coordinates,
        fileCount: files.length,
        size: sum(files.map(({ size }) => size)),
      };
    });
    return { online, isComplete, deployments };
  });
}
