import { join, resolve } from 'node:path';
import { findFile } from '../../core/paths.js';
import { readTextFile } from '../../core/read-file.js';
import type { BuildLayout, BuildModule } from '../layout.js';
import { readSbtBuild, skipsPublishing } from './build-script.js';
export function glanceAtSbt(rootFolder: string): BuildLayout {
  const file = join(rootFolder, 'build.sbt');
  const { projects, unreadableLines } = readSbtBuild(readTextFile(file));
  const [root, ...modules] = projects.map(({ scalaVersions, ...stated }): BuildModule => {
    const folder = resolve(rootFolder, stated.folder);
    const own = stated.folder === '.' ? undefined : findFile(folder, ['build.sbt']);
    const isSkipped = (own === undefined ? undefined : skipsPublishing(readTextFile(own))) ?? stated.isSkipped;
    const skipped = isSkipped ? '"publish / skip" is true' : undefined;
    return {
      folder,
      project: { tool: 'sbt', file, root: rootFolder, scalaVersions, skipped },
      whyLeftOut: () => skipped && `its build holds it back, as ${skipped}`,
    };
  });
  const message = 'These projects are left out, as their folders cannot be known without running sbt.';
  return {
    project: root?.project,
    modules,
    unreadable: unreadableLines.map((line) => ({ message, place: { file, line } })),
  };
}
