import { isSnapshot } from '../../formats/maven/coordinates.js';

// Decides whether "mvn deploy" sends a module. The facts come from Maven's own model, or from a glance at pom.xml.

/** The settings of a plugin by name. The items of a list are joined with commas. */
type Settings = Record<string, string | undefined>;

export interface Execution {
  /** Absent if the execution runs in its goal's default phase. */
  phase?: string;
  goals: string[];
  settings: Settings;
}

/** A plugin that uploads a module. */
export interface Publisher {
  artifactId: string;
  version?: string;
  isExtension: boolean;
  settings: Settings;
  executions: Execution[];
}

/** The facts about a module that decide whether it is uploaded. */
export interface Publishing {
  artifactId: string;
  version: string;
  publishers: Publisher[];
  properties: Settings;
}

export const DEPLOY_PLUGIN = 'maven-deploy-plugin';

/** These plugins replace the deploy plugin. If a module has both, the first one counts. */
export const DEPLOY_REPLACEMENTS = [
  { artifactId: 'central-publishing-maven-plugin', goal: 'publish', skip: 'skipPublishing' },
  { artifactId: 'nexus-staging-maven-plugin', goal: 'deploy', skip: 'skipNexusStagingDeployMojo' },
] as const;

/** People unbind an execution with any word that is no phase: `none`, `never`, or nothing. */
const isBound = ({ phase = 'deploy' }: Execution): boolean =>
  /^(before:|after:)?(package|verify|install|deploy)$/.test(phase);

const isTrue = (value: string | undefined): boolean => value?.trim().toLowerCase() === 'true';

const executionsOf = (plugin: Publisher | undefined, goal: string): Execution[] =>
  plugin?.executions.filter(({ goals }) => goals.includes(goal)) ?? [];

/** Gives the first reason if every execution has one, since a module is sent if any execution sends it. */
const firstIfAll = (reasons: (string | undefined)[]): string | undefined =>
  reasons.includes(undefined) ? undefined : reasons[0];

function whySkippedByDeployPlugin({ publishers, properties, version }: Publishing): string | undefined {
  const bound = publishers
    .filter(({ artifactId }) => !DEPLOY_REPLACEMENTS.some((other) => other.artifactId === artifactId))
    .flatMap((plugin) =>
      executionsOf(plugin, 'deploy')
        .filter(isBound)
        .map((execution) => ({ plugin, execution })),
    );
  if (bound.length === 0) return 'no execution of the deploy plugin is bound to a phase';
  return firstIfAll(
    bound.map(({ plugin, execution }) => {
      const configured = execution.settings.skip ?? plugin.settings.skip;
      const skip = configured ?? properties['maven.deploy.skip'];
      // Until 3.0.0-M2 the setting was a plain boolean.
      const knowsKinds = !/^(2\.|3\.0\.0-M1$)/.test(plugin.version ?? '');
      const isSkipped = isTrue(skip) || (knowsKinds && skip === (isSnapshot(version) ? 'snapshots' : 'releases'));
      return isSkipped
        ? `${configured === undefined ? 'maven.deploy.skip' : `the deploy plugin's "skip"`} is "${skip}"`
        : undefined;
    }),
  );
}

/** Why the build does not send a module, if it does not. `reactor` is all its modules, as far as they are known. */
export function whyHeldBack(project: Publishing, reactor: readonly Publishing[]): string | undefined {
  for (const { artifactId, goal, skip } of DEPLOY_REPLACEMENTS) {
    const pluginIn = ({ publishers }: Publishing): Publisher | undefined =>
      publishers.find((each) => each.artifactId === artifactId);
    const [plugin, everywhere] = [pluginIn(project), reactor.map(pluginIn)];
    // As an extension it binds itself, unless some module binds it by hand.
    const bindsItself =
      everywhere.some((each) => each?.isExtension) && everywhere.every((each) => executionsOf(each, goal).length === 0);
    const executions = bindsItself ? [{ goals: [goal], settings: {} }] : executionsOf(plugin, goal);
    if (!plugin || executions.length === 0) continue;
    return firstIfAll(
      executions.map((execution: Execution) => {
        const setting = (name: string): string | undefined =>
          execution.settings[name] ?? plugin.settings[name] ?? project.properties[name];
        if (!isBound(execution)) return `the execution of ${artifactId} is bound to no phase`;
        if (isTrue(setting(skip))) return `${skip} is "true"`;
        const excluded = goal === 'publish' ? setting('excludeArtifacts')?.split(/\s*,\s*/) : undefined;
        return excluded?.includes(project.artifactId) ? 'excludeArtifacts names it' : undefined;
      }),
    );
  }
  return whySkippedByDeployPlugin(project);
}
