import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from '../../core/context.js';
import { type BuildRun, runBuild } from '../run.js';
import { GRADLE } from './files.js';

/** The init scripts look at all projects at once, which these modes forbid. Older releases ignore the names. */
const CLASSIC_MODE = [
  'configuration-cache',
  'unsafe.configuration-cache',
  'unsafe.isolated-projects',
  'configureondemand',
];

export interface GradleRun extends BuildRun {
  script: string;
  /** Reaches the script as the JSON file that the system property `deployer.request` names. */
  request: object;
}

export const asVariables = (properties: Readonly<Record<string, string>>): Record<string, string> =>
  Object.fromEntries(Object.entries(properties).map(([name, value]) => [`ORG_GRADLE_PROJECT_${name}`, value]));

/** Runs Gradle with an init script. */
export function runGradle(run: GradleRun, scratch: string, context: Context): Promise<void> {
  const [script, request] = [join(scratch, 'deployer.init.gradle'), join(scratch, 'request.json')];
  writeFileSync(script, run.script);
  writeFileSync(request, JSON.stringify(run.request));
  const modes = CLASSIC_MODE.map((mode) => `-Dorg.gradle.${mode}=false`);
  const args = ['--init-script', script, `-Ddeployer.request=${request}`, '--console=plain', ...modes, ...run.args];
  return runBuild(GRADLE, { ...run, args }, context);
}
