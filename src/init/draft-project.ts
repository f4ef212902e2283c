import { join } from 'node:path';
import {
  gradleMakesDocs,
  likelyLibraries,
  scriptFacts,
  specsFromProperties,
  vanniktechFacts,
} from '../builds/gradle/init-facts.js';
import { MavenProject } from '../builds/maven/pom-file.js';
import { setsOrganization } from '../builds/sbt/build-script.js';
import { asLiteral, withoutEmpty } from '../config/literal-values.js';
import { toData } from '../config/tree.js';
import type { PomDocument } from '../config/types.js';
import type { ToolName } from '../content/request.js';
import type { Context } from '../core/context.js';
import { note, refusal } from '../core/diagnostics.js';
import { isFile } from '../core/paths.js';
import { readTextFile } from '../core/read-file.js';
import { readPom } from '../formats/pom/reader.js';
import { finish, mergeLayers } from '../project/effective.js';
import type { Module, Project } from '../project/module.js';
import { type GitFacts, repositoryAt } from './git-facts.js';
import { detectLicense, readFileLike, spdxIdFor } from './license-file.js';
import type { Draft } from './render.js';
import { readPomXml, standalonePom } from './standalone.js';

export type Ask = (question: { message: string; default?: string }) => Promise<string>;

type Needed = 'group' | 'version' | 'description' | 'licenses' | 'developers' | 'scm';

/** What a release to Maven Central needs, with how to ask for it and how an answer is written. */
const NEEDS: { key: Needed; question: string; placeholder: string; toValue?(answer: string): unknown }[] = [
  {
    key: 'group',
    question: 'Group (a domain of yours reversed, or io.github.ACCOUNT)',
    placeholder: 'group: org.example',
  },
  { key: 'version', question: 'Version', placeholder: 'version: 0.1.0' },
  { key: 'description', question: 'Description, in one line', placeholder: 'description: What the library is for' },
  {
    key: 'licenses',
    question: 'Licence (an SPDX id, such as Apache-2.0 or MIT)',
    placeholder: 'licenses: [Apache-2.0]',
    toValue: (name) => [spdxIdFor(name)],
  },
  {
    key: 'developers',
    question: 'Your name',
    placeholder: 'developers: [{name: Ada Example}]',
    toValue: (name) => [{ name }],
  },
  {
    key: 'scm',
    question: 'The web address of the sources',
    placeholder: 'scm: {repoType: github.com, repoName: OWNER/NAME}',
    toValue: (url) => repositoryAt(url) ?? { url },
  },
];

const pomXmlOf = ({ folder }: Module): string[] => [join(folder, 'pom.xml')].filter(isFile);
const draftFor = ({ folder }: Module, pom: PomDocument): Draft => ({ file: join(folder, 'pom.yaml'), pom });

/** The first sentence of the README's first paragraph of prose. */
function readmeSummary(folder: string): string | undefined {
  const paragraphs = readFileLike(folder, /^readme(\.|$)/i)?.split(/\n\s*\n/) ?? [];
  const prose = paragraphs
    .map((text) => text.replace(/^#.*/gm, '').trim())
    .find((text) => /^\p{L}/u.test(text) && !/\n[=-]{3}/.test(text));
  const plain = prose
    ?.replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/[`*]/g, '')
    .replace(/\s+/g, ' ');
  return asLiteral(plain?.split(/(?<=\.) /)[0]?.slice(0, 200));
}

function guesses({ root }: Project, { remote }: GitFacts): Partial<Record<Needed, string>> {
  const host = /^(github|gitlab|bitbucket)\.(com|org)$/.exec(remote?.repoType ?? '')?.[1];
  const group = host && `io.${host}.${remote?.repoName.split('/')[0]?.toLowerCase()}`;
  return { group, version: '0.1.0', description: readmeSummary(root.folder) };
}

/** sbt builds under its own version, so a guess could only disagree with it. The same goes for a group that it sets. */
function leftToSbt({ root }: Project): Needed[] {
  if (root.build?.tool !== 'sbt') return [];
  return setsOrganization(readTextFile(root.build.file)) ? ['group', 'version'] : ['version'];
}

/** The keys that the build's own files give, and that pom.yaml therefore need not repeat. */
function statedByBuild({ root, modules }: Project, context: Context): PomDocument {
  const withoutHome = { ...root, layers: root.layers.filter(({ kind }) => kind !== 'home') };
  const facts = toData<PomDocument>(finish(mergeLayers(withoutHome, undefined, context), context).tree);
  // A key at the root would replace every module's own.
  return Object.assign({}, ...modules.flatMap(pomXmlOf).map((file) => readPom(readPomXml(file))), facts);
}

function standaloneDrafts({ root, modules }: Project, context: Context): Draft[] {
  if (pomXmlOf(root).length === 0) {
    throw refusal({
      code: 'usage',
      message: '--standalone carries over a pom.xml, and there is none here.',
      fix: 'Run it without --standalone.',
    });
  }
  return modules
    .filter((module) => module === root || !(module.glancedOut || module.isUnlisted))
    .flatMap((module) =>
      pomXmlOf(module).map((file) => {
        const { pom, leftOut } = standalonePom(file);
        if (leftOut.length > 0)
          context.diagnostics.add(
            note({ code: 'left-out', message: `Left out: ${leftOut.join(', ')}.`, place: { file } }),
          );
        return draftFor(module, pom);
      }),
    );
}

async function completeForCentral(
  draft: Draft,
  stated: PomDocument,
  project: Project,
  git: GitFacts,
  ask: Ask | undefined,
): Promise<void> {
  const { root, modules } = project;
  const license = detectLicense(root.folder);
  const found = withoutEmpty({
    licenses: [license],
    developers: [git.user],
    scm: git.remote,
    ...scriptFacts(modules),
  }) as Record<string, unknown>;
  const [guessed, ofSbt] = [guesses(project, git), leftToSbt(project)];
  for (const { key, question, placeholder, toValue = (answer: string) => answer } of NEEDS) {
    if (draft.pom[key] ?? stated[key] ?? ofSbt.includes(key)) continue;
    const answer = found[key]
      ? undefined
      : (await ask?.({ message: question, default: guessed[key] }))?.trim() || guessed[key];
    const value = found[key] ?? (answer && toValue(answer));
    if (value) Object.assign(draft.pom, { [key]: value });
    else draft.placeholders = [...(draft.placeholders ?? []), placeholder];
  }
}

/** `listed` are the modules that the draft names, if it does. */
function makesDocs({ root, modules }: Project, tool: ToolName | undefined, listed: string[] | undefined): boolean {
  if (tool === 'gradle')
    return gradleMakesDocs(
      modules,
      modules.filter(({ path, glancedOut }) => listed?.includes(path) ?? !glancedOut),
    );
  return tool === 'sbt' || pomXmlOf(root).some((file) => new MavenProject(file).usesPlugin('maven-javadoc-plugin'));
}

/** The pom.yaml of the root, and of the modules that have values of their own. */
export async function draftProject(
  project: Project,
  git: GitFacts,
  { standalone, ask }: { standalone?: boolean; ask?: Ask },
  context: Context,
): Promise<Draft[]> {
  const { root } = project;
  const modules = project.modules.filter((module) => module !== root);
  const tool = root.build?.tool ?? modules[0]?.build?.tool;
  const [draft = draftFor(root, {}), ...others] = standalone
    ? standaloneDrafts(project, context)
    : project.modules.map((module) => draftFor(module, vanniktechFacts(module)));
  if (!standalone) await completeForCentral(draft, statedByBuild(project, context), project, git, ask);

  const comments: Draft['comments'] = {
    specs:
      'Where to publish. For Maven Central, set SONATYPE_USER and SONATYPE_PASSWORD to a user token of its Portal.',
  };
  const withOwnValues = others.filter(({ pom }) => Object.keys(pom).length > 0);
  if (
    tool === 'gradle' &&
    withOwnValues.length === 0 &&
    modules.length > 0 &&
    modules.every(({ glancedOut }) => glancedOut)
  ) {
    draft.pom.modules = likelyLibraries(modules);
    comments.modules = 'The modules that look like libraries. Only these are published.';
  }
  if (!makesDocs(project, tool, draft.pom.modules)) {
    draft.pom.content = { ...draft.pom.content, docs: 'empty' };
    comments.content =
      'Maven Central requires a javadoc jar, and accepts an empty one. Take "docs" out once the build makes it.';
  }
  draft.pom.specs = [{ type: 'sonatype' }, ...specsFromProperties(root)];
  const heading = tool && !standalone ? 'Dependencies, and whatever is not set here, come from the build.' : undefined;
  return [{ ...draft, comments, heading }, ...withOwnValues];
}
