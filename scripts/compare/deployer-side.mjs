import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseDocument } from 'yaml';
import { CannotCompare } from './failure.mjs';
import { failureOf, run, succeed } from './run.mjs';
import { copyProject } from './scratch.mjs';

function editPomYaml(file, changes) {
  if (changes.length === 0) return;
  const document = parseDocument(readFileSync(file, 'utf8'));
  if (document.errors.length > 0) throw new CannotCompare(`pom.yaml: ${document.errors[0].message}`);
  for (const [path, value] of changes) document.setIn(path, document.createNode(value));
  writeFileSync(file, document.toString());
}

/** The home layer, a module or a variant can declare further specs, which deployAll would then upload to. */
async function refuseRemoteTasks(deployer, cwd) {
  const args = [deployer, 'tasks', '--json'];
  const result = await run(process.execPath, args, { cwd });
  if (result.code !== 0) throw failureOf(process.execPath, args, result);
  const remote = JSON.parse(result.stdout).tasks.find(({ inDeployAll, type }) => inDeployAll && type !== 'local');
  if (remote) throw new CannotCompare(`deployAll would also run ${remote.name}. Compare without --deploy.`);
}

/** Publishes a fresh copy of the project as a new user of deployer would. Gives the folder. */
export async function publishWithDeployer(
  { project, namedTool, deployer, deploy, profiles, buildArguments, verbose },
  scratch,
) {
  console.error('Publishing with deployer');
  const [cwd, folder] = [copyProject(project, join(scratch, 'copy')), join(scratch, 'published')];
  const cli = (...args) => succeed(process.execPath, [deployer, ...args], { cwd, verbose });
  const file = join(cwd, 'pom.yaml');
  if (!existsSync(file)) await cli('init', '--yes', ...(namedTool ? ['--set', `content.from=${namedTool}`] : []));
  const specs = [{ type: 'local', directory: folder }];
  editPomYaml(file, [
    ...(profiles ? [[['build', 'profiles'], profiles]] : []),
    ...(buildArguments.length > 0 ? [[['build', 'arguments'], buildArguments]] : []),
    ...(deploy ? [[['specs'], specs]] : []),
  ]);
  if (deploy) await refuseRemoteTasks(deployer, cwd);
  await (deploy ? cli('deployAll') : cli('stage', folder));
  return folder;
}
