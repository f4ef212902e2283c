// The step of action.yml: runs deployer, and turns its result into the step's outputs.
import { spawnSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const { DEPLOYER_TASK = '', DEPLOYER_ARGS = '', GITHUB_OUTPUT } = process.env;
const cli = fileURLToPath(new URL('../dist/deployer.cjs', import.meta.url));
const args = [...DEPLOYER_TASK.split(/\s+/), ...DEPLOYER_ARGS.split(/\r?\n/)]
  .map((word) => word.trim())
  .filter(Boolean);

const { status, stdout } = spawnSync(process.execPath, [cli, '--json', ...args], {
  stdio: ['ignore', 'pipe', 'inherit'],
  encoding: 'utf8',
  maxBuffer: Number.POSITIVE_INFINITY,
});
if (status !== 0) process.exit(status ?? 1);

const result = JSON.parse(stdout);
// `check` and `verify` give coordinates as text. A deploy and a release give publications.
const coordinatesOf = ({ coordinates, publications = [] }) =>
  coordinates ?? publications.map(({ group, artifactId, version }) => `${group}:${artifactId}:${version}`);
const coordinates = [...new Set((result.deployments ?? []).flatMap(coordinatesOf))];
// Only `release` has `alreadyReleased`, and it has `units` only in a project with several.
const isOnlyUnitReleased = result.alreadyReleased === false && !result.pullRequest;
const isReleased = !result.dryRun && (result.units?.some(({ status }) => status === 'released') ?? isOnlyUnitReleased);
const outputs = {
  version: result.version ?? result.NEXT_VERSION_NO_PREFIX ?? coordinates[0]?.split(':')[2] ?? '',
  coordinates: coordinates.join(' '),
  released: isReleased,
  'pull-request': result.pullRequest?.url ?? '',
  json: JSON.stringify(result),
};
// `print-effective-pom` gives a version that nothing has checked, and a line break in it would set another output.
const oneLine = (value) => String(value).replace(/[\r\n]+/g, ' ');
console.log(coordinates.join('\n'));
appendFileSync(
  GITHUB_OUTPUT,
  Object.entries(outputs)
    .map(([name, value]) => `${name}=${oneLine(value)}\n`)
    .join(''),
);
