import type { Answer, AnsweredProject } from '../builds/answer.js';
import type { BuildLayout, BuildModule } from '../builds/layout.js';
import { verbatim } from '../config/interpolate.js';
import { Leaf, mapOf, type TreeMap, textAt } from '../config/tree.js';
import type { BuildId } from '../model/plan.js';

/** A build that has been asked. */
export interface AskedBuild extends BuildId {
  answer: Answer;
}

/** A folder as the build that has answered for it sees it. */
export interface AnsweredFolder {
  build: AskedBuild;
  project: AnsweredProject;
}

export const answeredFolders = (builds: readonly AskedBuild[]): Map<string, AnsweredFolder> =>
  new Map(builds.flatMap((build) => build.answer.projects.map((project) => [project.folder, { build, project }])));

/** Where the glance saw the same value, it knows the line too. */
function factsOf({ file, group, version }: AnsweredProject, glanced: TreeMap): TreeMap {
  const leafOf = (key: string, value: string | undefined): Leaf | undefined =>
    value === undefined || textAt(glanced, key) === value ? undefined : new Leaf(verbatim(value), { file });
  return { ...glanced, ...mapOf({ group: leafOf('group', group), version: leafOf('version', version) }) };
}

/** The layout of a folder as its build has answered. The glance adds only what the answer has no word for. */
export function answeredLayout({ build, project }: AnsweredFolder, glance: BuildLayout, facts: TreeMap): BuildLayout {
  const { tool, root, answer } = build;
  const glanced = new Map(glance.modules.map((module) => [module.folder, module]));
  const modules = answer.projects
    .filter(({ folder, listedIn = root }) => listedIn === project.folder && folder !== project.folder)
    .map(({ folder, name, file, publications, selected }): BuildModule => {
      const known = glanced.get(folder);
      return {
        folder,
        name: known?.name?.value === name ? known.name : new Leaf(name, { file }),
        // A folder with no script and no publication only groups others, or has its content declared.
        project:
          known && !known.project && selected && publications.length === 0
            ? undefined
            : { tool, file, root, flags: known?.project?.flags },
        whyLeftOut: () =>
          known?.whyLeftOut() ?? (known || publications.length > 0 ? undefined : 'its build has no publication for it'),
      };
    });
  // The order of the build's own files is the one that people know.
  const position = ({ folder }: BuildModule): number => [...glanced.keys(), folder].indexOf(folder);
  return {
    rootName:
      glance.rootName?.value === project.name ? glance.rootName : new Leaf(project.name, { file: project.file }),
    project: project.folder === root ? { tool, file: project.file, root } : undefined,
    facts: factsOf(project, facts),
    modules: modules.sort((a, b) => position(a) - position(b)),
    unreadable: [],
  };
}
