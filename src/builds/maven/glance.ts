import { dirname, join } from 'node:path';
import { leafAt, without } from '../../config/tree.js';
import { isFile } from '../../core/paths.js';
import type { BuildLayout } from '../layout.js';
import { MavenProject } from './pom-file.js';
export function glanceAtMaven(folder: string): BuildLayout {
  const file = join(folder, 'pom.xml');
  const { coordinates, moduleFiles, profileModules, skipsDeploy } = new MavenProject(file);
  return {
    rootName: leafAt(coordinates, 'artifactId'),
    project: { tool: 'maven', file, root: folder, skipped: skipsDeploy ? 'it skips the deploy' : undefined },
    facts: without(coordinates, ['artifactId']),
    modules: moduleFiles.map((pom) => ({
      folder: dirname(pom),
      whyLeftOut: () =>
        isFile(pom) && !new MavenProject(pom).skipsDeploy ? undefined : 'its build does not publish it',
    })),
    unreadable: profileModules.map(({ name, place }) => ({
      message: `The module "${name}" is left out, as only Maven knows whether its profile is active.`,
      place,
    })),
  };
}
