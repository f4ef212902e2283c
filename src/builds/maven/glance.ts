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
    project: { tool: 'maven', file, isSkipped: skipsDeploy },
    facts: without(coordinates, ['artifactId']),
    modules: moduleFiles.map((pom) => ({
      folder: dirname(pom),
      isPublished: () => isFile(pom) && !new MavenProject(pom).skipsDeploy,
    })),
    unreadable: profileModules.map(({ name, place }) => ({
      message: `The module "${name}" is left out, as only Maven knows whether its profile is active.`,
      place,
    })),
  };
}
