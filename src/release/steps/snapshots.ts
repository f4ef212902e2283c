import { allDependencies } from '../../checks/dependencies.js';
import { planTasksNamed } from '../../deploy/stages.js';
import { isSnapshot, namesSnapshot } from '../../formats/maven/coordinates.js';
import { expandProperties, propertiesOfLineage } from '../../formats/pom/properties.js';
import type { DescribedPom } from '../../model/plan.js';
import { publishedPom } from '../../publications/declared/pom.js';
import { describePublished } from '../publications.js';
import { releasingGraph } from '../releasing.js';
import { hasStep, type Release, type Step } from '../types.js';

function reportSnapshots(described: DescribedPom, { context, facts }: Release): void {
  const { pom, origins } = described;
  if (isSnapshot(pom.version ?? '')) return;
  const parent = pom.parent && {
    label: `the parent ${pom.parent.group}:${pom.parent.artifactId}`,
    version: pom.parent.version,
    place: origins['parent.version'],
  };
  for (const { label, version = '', place } of [...allDependencies(described), ...(parent ? [parent] : [])]) {
    const actual = expandProperties(version, propertiesOfLineage([pom]));
    if (!namesSnapshot(actual)) continue;
    context.diagnostics.add({
      // A preview may well be meant to try out a snapshot of a dependency.
      severity: facts.kind === 'preview' ? 'warning' : 'error',
      code: 'dependency-snapshot',
      message: `${pom.artifactId} depends on ${label}:${actual}, a snapshot that can change or vanish.`,
      place,
      fix: 'Depend on a release of it, or take checkSnapshotDependencies out of "release.steps".',
    });
  }
}

export const checkSnapshotDependencies: Step = {
  name: 'checkSnapshotDependencies',
  describe: () => 'look for snapshots among the dependencies',
  async check(release) {
    const graph = await releasingGraph(release);
    for (const description of await describePublished(release.settings.tasks(release.facts.kind), graph))
      reportSnapshots(publishedPom(description, release.context), release);
  },
  // The dependencies that the build adds are known only once it has run.
  async checkFiles(release) {
    if (!hasStep(release, 'publishArtifacts')) return;
    const plan = await planTasksNamed(release.settings.tasks(release.facts.kind), await releasingGraph(release));
    for (const publication of plan.deployments.flatMap(({ publications }) => publications))
      reportSnapshots(publication, release);
  },
};
