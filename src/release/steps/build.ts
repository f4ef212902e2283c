import type { BuildTool } from '../../builds/tool.js';
import { loadTaskGraph } from '../../deploy/load-tasks.js';
import { askBuildsForTasks } from '../../deploy/stages.js';
import { askedTools } from '../../project/build-notices.js';
import { chooseTasks } from '../../project/choose-tasks.js';
import { releasingOptions, runNested } from '../releasing.js';
import { hasStep, type Release, type Step } from '../types.js';
import { runBuildCommand } from './commands.js';

/**
 * The build tool to ask in place of running a build command, because one run both builds and says what it publishes.
 */
function askedTool(release: Release): BuildTool | undefined {
  const { graph, settings } = release;
  if (settings.leaf('commands', 'build') || !hasStep(release, 'publishArtifacts')) return undefined;
  // An incremental build still gets its usual command, which costs little and may make more than is published.
  return askedTools(graph).find(({ isIncremental }) => !isIncremental);
}

export const runBuild: Step = {
  ...runBuildCommand,
  describe(release) {
    const tool = askedTool(release);
    return tool ? `run ${tool.title}, and ask it what it publishes` : runBuildCommand.describe(release);
  },
  async run(release) {
    if (!askedTool(release)) return runBuildCommand.run?.(release);
    const names = release.settings.tasks(release.facts.kind);
    await runNested(release, async (context) => {
      await askBuildsForTasks(
        (graph) => chooseTasks(names, graph),
        await loadTaskGraph(releasingOptions(release), context),
      );
      return {};
    });
  },
};
