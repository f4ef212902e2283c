import { existsSync, realpathSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { parseArgs } from 'node:util';
import { CannotCompare } from './failure.mjs';
import { TOOLS, toolOf } from './own/publish.mjs';

export const USAGE = `Usage: npm run compare -- DIR [options]

Publishes copies of the project in DIR with its own build and with deployer, to stand-ins for its repositories, and
lists what differs.

  --deploy             compare the build's publishing with "deployer init --yes" and "deployAll" (the default)
  --release            compare the project's release with "deployer init --yes" and "release"
  --tag NAME           the tag of the project's next release, unless the Maven release plugin makes it
  --release-version V  the version for deployer to release, where it would propose another
  --skip-tests         run no tests in Maven, or in deployer's release
  --expected FOLDER    keep the own build's results there, and reuse them; delete it when the project changes
  --profiles A,B       Maven profiles for both sides (build.profiles)
  --own-profiles A,B   Maven profiles for the own build, where deployer is to choose its own
  --argument=ARG       a further build argument for both sides (build.arguments); may be repeated
  --own-argument=ARG   a further argument for the own build alone; may be repeated
  --tasks A,B          what the own build runs (default: clean,deploy for Maven; publish for Gradle; +publish for sbt)
  --deployer PATH      the program to judge (default: dist/deployer.cjs)
  --tool NAME          maven, gradle or sbt, where DIR has several builds
  --own-runs 1|2       only fill --expected with this many runs of the own build
  --keep               keep the scratch folder
  --verbose            show the builds' output, and every line of the report

Exit codes: 0 the same; 1 differences; 2 could not compare.`;

const [text, flag] = [{ type: 'string' }, { type: 'boolean' }];
const OPTIONS = {
  expected: text,
  profiles: text,
  'own-profiles': text,
  argument: { ...text, multiple: true, default: [] },
  'own-argument': { ...text, multiple: true, default: [] },
  tasks: text,
  deploy: flag,
  release: flag,
  tag: text,
  'release-version': text,
  'skip-tests': flag,
  deployer: text,
  tool: text,
  'own-runs': text,
  keep: flag,
  verbose: flag,
  help: flag,
};

function refuseUnless(condition, message) {
  if (!condition) throw new CannotCompare(message);
}

function parse(args) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new CannotCompare(`${error.message}\n\n${USAGE}`);
  }
}

// npm starts a script in the package's folder, and names the user's folder in INIT_CWD.
const userPath = (path) => resolve(process.env.npm_lifecycle_event === 'compare' ? process.env.INIT_CWD : '.', path);
const listOf = (value) => value?.split(',').filter(Boolean);

export function readOptions(args) {
  const { values, positionals } = parse(args);
  if (values.help) return { help: true };
  refuseUnless(positionals.length === 1, USAGE);
  const given = userPath(positionals[0]);
  refuseUnless(existsSync(given), `${given} does not exist.`);
  const project = realpathSync(given);
  const tool = values.tool ?? toolOf(project);
  const skipsTests = Boolean(values['skip-tests']);
  const options = {
    ...values,
    project,
    namedTool: values.tool,
    tool,
    expected: values.expected && userPath(values.expected),
    deployer: values.deployer ? userPath(values.deployer) : join(import.meta.dirname, '../../dist/deployer.cjs'),
    profiles: listOf(values.profiles),
    ownProfiles: listOf(values['own-profiles'] ?? values.profiles),
    skipsTests,
    releaseVersion: values['release-version'],
    buildArguments: [...values.argument, ...(skipsTests && tool === 'maven' ? ['-DskipTests'] : [])],
    ownArguments: values['own-argument'],
    tasks: listOf(values.tasks),
    ownRuns: values['own-runs'] && Number(values['own-runs']),
  };
  const { expected, deployer, ownProfiles, ownRuns, deploy, release, tag } = options;
  const isInside = [given, project].some((folder) => `${expected}${sep}`.startsWith(folder + sep));
  refuseUnless(Object.hasOwn(TOOLS, tool), `--tool takes maven, gradle or sbt, not ${tool}.`);
  refuseUnless(tool === 'maven' || !ownProfiles, `Only Maven has profiles. Pass --argument to ${tool}.`);
  refuseUnless(!(deploy && release), 'Give --deploy or --release, not both.');
  refuseUnless(release || !(tag || options.releaseVersion), '--tag and --release-version need --release.');
  refuseUnless(!release || tag || tool === 'maven', 'Name the tag that the next release would get, with --tag.');
  refuseUnless(!isInside, `${expected} is inside the project, which must not change. Name a folder outside it.`);
  if (ownRuns === undefined) refuseUnless(existsSync(deployer), `${deployer} does not exist. Run: npm run build`);
  else refuseUnless(expected && [1, 2].includes(ownRuns), '--own-runs takes 1 or 2, and needs --expected.');
  return options;
}
