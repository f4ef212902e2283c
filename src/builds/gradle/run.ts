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
  /** The Gradle properties given with `-P`. */
  properties: Readonly<Record<string, string>>;
}

/** Gradle starts through `sh`, which may drop a variable whose name has a dot or a dash. */
const survivesShell = (name: string): boolean => process.platform === 'win32' || /^\w+$/.test(name);

/** Runs Gradle with an init script. Properties go in variables where they can, since anyone can read arguments. */
export function runGradle(run: GradleRun, scratch: string, context: Context): Promise<void> {
  const [script, request] = [join(scratch, 'deployer.init.gradle'), join(scratch, 'request.json')];
  writeFileSync(script, run.script);
  writeFileSync(request, JSON.stringify(run.request));
  const properties = Object.entries(run.properties);
  const variables = properties.map(([name, value]) => [`ORG_GRADLE_PROJECT_${name}`, value]);
  const args = [
    ...['--init-script', script, `-Ddeployer.request=${request}`, '--console=plain'],
    ...CLASSIC_MODE.map((mode) => `-Dorg.gradle.${mode}=false`),
    ...properties.filter(([name]) => !survivesShell(name)).map(([name, value]) => `-P${name}=${value}`),
    ...run.args,
  ];
  return runBuild(GRADLE, { ...run, args, env: { ...Object.fromEntries(variables), ...run.env } }, context);
}
