import { devNull } from 'node:os';
import type { Environment } from '../core/context.js';

/** One line of `git config --list --show-scope`. */
export interface ConfigEntry {
  scope: string;
  key: string;
  value: string;
}

/** Values that turn off git's settings that start a program, for the settings whose names are fixed. */
export const NO_PROGRAMS: [string, string][] = [
  ['core.fsmonitor', ''],
  ['core.hooksPath', devNull],
  ['log.showSignature', 'false'],
  ['gc.auto', '0'],
  ['maintenance.auto', 'false'],
];

/** Each row has a setting, the variable that overrides it, and a value that starts nothing but git's own default. */
const TRANSPORT_PROGRAMS = [
  ['core.sshcommand', 'GIT_SSH_COMMAND', 'ssh'],
  ['core.gitproxy', 'GIT_PROXY_COMMAND', ''],
  ['core.askpass', 'GIT_ASKPASS', ''],
] as const;

const isOfRepository = ({ scope }: ConfigEntry): boolean => scope === 'local' || scope === 'worktree';
const isCredentialHelper = ({ key }: ConfigEntry): boolean => /^credential\.(.*\.)?helper$/s.test(key);

/**
 * The settings and variables that turn off the programs which a configuration names. The user's own way to reach a
 * remote keeps working.
 */
export function withoutConfiguredPrograms(
  config: readonly ConfigEntry[],
  env: Environment,
): { settings: [string, string][]; variables: Record<string, string> } {
  // The checkout's .gitattributes chooses among the filters, so the user's own are turned off too.
  const filters = config.flatMap(({ key }) => /^(filter\..*)\.(clean|smudge|process)$/s.exec(key)?.[1] ?? []);
  const settings = filters.flatMap((filter): [string, string][] => [
    [`${filter}.clean`, ''],
    [`${filter}.smudge`, ''],
    [`${filter}.process`, ''],
    [`${filter}.required`, 'false'],
  ]);
  const [repositoryEntries, userEntries] = [
    config.filter(isOfRepository),
    config.filter((entry) => !isOfRepository(entry)),
  ];
  if (repositoryEntries.some(isCredentialHelper)) {
    // An empty value clears the list of helpers.
    settings.push(['credential.helper', '']);
    for (const { key, value } of userEntries.filter(isCredentialHelper)) settings.push([key, value]);
  }
  const variables = TRANSPORT_PROGRAMS.filter(([key]) => repositoryEntries.some((entry) => entry.key === key)).map(
    ([key, variable, harmless]) => [
      variable,
      env[variable] ?? userEntries.findLast((entry) => entry.key === key)?.value ?? harmless,
    ],
  );
  return { settings, variables: Object.fromEntries(variables) };
}
