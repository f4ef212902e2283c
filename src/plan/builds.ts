import type { Answer } from '../builds/gradle/protocol.js';
import { StagedFolders, type Wanted } from '../builds/staged.js';
import { type Built, nothingBuilt } from '../builds/types.js';
import { leafAt, toData } from '../config/tree.js';
import type { Inspector } from '../content/inspector.js';
import { cached } from '../core/collections.js';
import type { PlanOptions } from '../model/plan.js';
import type { Task } from './catalog.js';
import type { Describer, Description } from './describe.js';
import { publishedCoordinates } from './published-coordinates.js';

/** Whether a layer gives the artifactId, as opposed to its being the module's name. */
export const statesArtifactId = ({ tree, module }: Description): boolean =>
  leafAt(tree, 'artifactId')?.origin !== module.name.origin;

/** What the builds of a project have for its modules. Each is asked once. */
export class Builds {
  readonly #built = new Map<string, Promise<Built>>();
  readonly #gradleAnswers = new Map<string, Promise<Answer[] | undefined>>();
  readonly #staged: StagedFolders;

  constructor(
    private readonly describer: Describer,
    private readonly tasks: readonly Task[],
    private readonly options: PlanOptions,
    inspector: Inspector,
  ) {
    this.#staged = new StagedFolders(inspector, describer.catalog.context);
  }

  get gradleRoots(): string[] {
    return [...this.#gradleAnswers.keys()];
  }

  of(description: Description, task: Task | undefined): Promise<Built> {
    const { module, variant, content } = description;
    return cached(this.#built, [module.path, variant, task?.name].join('\n'), async () => {
      if (content.from === 'repository') return this.#fromRepository(description);
      if (content.from === 'maven') return (await import('../builds/maven.js')).takeFromMaven(content);
      if (content.from === 'sbt') return (await import('../builds/sbt.js')).takeFromSbt(content, module.build);
      return this.#fromGradle(description);
    });
  }

  #fromRepository(description: Description): Promise<Built> {
    const { module, variant, variables, content, published } = description;
    const { catalog } = this.describer;
    const { from } = content.content;
    // The folders may hold it as the build made it, or as `stage` wrote it for a variant or a spec.
    const ofVariant = toData<Wanted>(publishedCoordinates(catalog.merged(module, variant), undefined));
    const takesAll = catalog.project.modules.length === 1 && !statesArtifactId(description);
    const wishes = [ofVariant, variables, toData<Wanted>(published)].map(({ group, artifactId, version }) => ({
      group,
      artifactId: takesAll ? undefined : artifactId,
      version,
    }));
    return this.#staged.take(typeof from === 'object' ? [from.repository].flat() : [], wishes, content);
  }

  async #fromGradle(description: Description): Promise<Built> {
    const { content, module } = description;
    const { mayBuild = true, stagingFolder } = this.options;
    const { gradleOrder, gradleRootFor, selectionOf } = await import('./gradle-order.js');
    const root = gradleRootFor(module);
    const answers = await cached(this.#gradleAnswers, root, async () => {
      const { gradleAnswers } = await import('../builds/gradle/build.js');
      return gradleAnswers(
        await gradleOrder(root, this.tasks, this.describer, { mayBuild, stagingFolder }),
        content.context,
      );
    });
    if (!answers) {
      return nothingBuilt({
        code: 'content-missing',
        message: `Gradle has yet to give the files and dependencies of ${module.path === '.' ? 'this project' : module.path}.`,
        place: content.modulePlace,
        fix: '"deployer check --build" runs Gradle, and checks the rest.',
      });
    }
    const { builtByGradle } = await import('../builds/gradle/publications.js');
    const { id } = selectionOf(description, true);
    return builtByGradle(
      answers.find((answer) => answer.id === id),
      content,
    );
  }
}
