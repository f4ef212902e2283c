import type { Built } from '../builds/built.js';
import { nothingBuilt } from '../builds/built.js';
import type { StagedFolders, Wanted } from '../builds/staged/folders.js';
import { buildTools } from '../builds/table.js';
import { toData } from '../config/tree.js';
import type { ToolName } from '../content/request.js';
import { DeployerError } from '../core/diagnostics.js';
import type { Answers } from '../project/ask-builds.js';
import { publishedCoordinates } from '../project/published-coordinates.js';
import type { ResolvedModule } from '../project/resolved-module.js';
import { statesArtifactId } from '../project/resolved-module.js';
import type { TaskGraph } from '../project/task-graph.js';
/** What the builds have for each module that is taken from one, as one task sees them. */
export type BuildOutputs = ReadonlyMap<ResolvedModule, Built>;

/** Where the outputs are read from. */
export interface OutputSources {
  answers: Answers;
  staged: StagedFolders;
}

function fromStagedFolders(resolved: ResolvedModule, graph: TaskGraph, staged: StagedFolders): Promise<Built> {
  const { module, variant, variables, content, published } = resolved;
  const { from } = content.content;
  // The folders may hold it as the build made it, or as `stage` wrote it for a variant or a spec.
  const ofVariant = toData<Wanted>(publishedCoordinates(graph.merged(module, variant), undefined));
  const takesAll = graph.project.modules.length === 1 && !statesArtifactId(resolved);
  const wishes = [ofVariant, variables, toData<Wanted>(published)].map(({ group, artifactId, version }) => ({
    group,
    artifactId: takesAll ? undefined : artifactId,
    version,
  }));
  return staged.take(typeof from === 'object' ? [from.repository].flat() : [], wishes, content);
}

async function fromAnswer(resolved: ResolvedModule, answers: Answers): Promise<Built> {
  const { content, module } = resolved;
  const { gradleRootFor, selectionOf } = await import('../project/build-question.js');
  const answer = answers.get(gradleRootFor(module));
  if (!answer) {
    return nothingBuilt({
      code: 'content-missing',
      message: `Gradle has yet to give the files and dependencies of ${module.path === '.' ? 'this project' : module.path}.`,
      place: content.modulePlace,
      fix: '"deployer check --build" runs Gradle, and checks the rest.',
    });
  }
  const { builtByGradle } = await import('../builds/gradle/publications.js');
  const { id } = selectionOf(resolved, true);
  return builtByGradle(
    answer.find((each) => each.id === id),
    content,
  );
}

async function outputOf(
  resolved: ResolvedModule,
  from: ToolName | 'repository',
  graph: TaskGraph,
  sources: OutputSources,
): Promise<Built> {
  try {
    if (from === 'repository') return await fromStagedFolders(resolved, graph, sources.staged);
    return await (buildTools[from].readBuiltFiles?.(resolved.content, resolved.module.build) ??
      fromAnswer(resolved, sources.answers));
  } catch (thrown) {
    // A fault of one module is reported only if that module is published.
    if (thrown instanceof DeployerError && thrown.outcome === 'refused')
      return { publications: [], problems: thrown.diagnostics };
    throw thrown;
  }
}

/** Reads the outputs of all modules, as those in the command's scope refer to the others. Starts no program. */
export async function readBuildOutputs(
  modules: readonly ResolvedModule[],
  graph: TaskGraph,
  sources: OutputSources,
): Promise<BuildOutputs> {
  const outputs = new Map<ResolvedModule, Built>();
  for (const resolved of modules) {
    const { content, leftOut, isUpToBuild } = resolved;
    if (content.from !== undefined && (!leftOut || isUpToBuild))
      outputs.set(resolved, await outputOf(resolved, content.from, graph, sources));
  }
  return outputs;
}
