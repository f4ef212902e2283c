import { mayRead, unconfined } from '../core/confinement.js';
import type { Context } from '../core/context.js';
import { displayPath, isFile, isFolder, isInside } from '../core/paths.js';
import { VERSION } from '../core/version.js';
import { formatCoordinates, isSnapshot } from '../formats/maven/coordinates.js';
import { type Answer, type AnsweredPublication, mapPublications, publicationsIn } from './answer.js';
import { hashSources, hashSurroundings, type Sources, withoutCredentials } from './fingerprint.js';
import type { KeptBuild, KeptState } from './kept.js';
import type { ProjectRequest, Question } from './question.js';
import { withScratchFolder } from './run.js';
import type { BuildTool, GlancedProject } from './tool.js';

/** A question for a build, with all that decides whether an earlier answer can be reused. */
export interface BuildQuery {
  tool: BuildTool;
  question: Question;
  kept: KeptBuild;
  /** The names of the tasks that will use the answer. */
  tasks: string[];
  /** The folders that deployer writes to. */
  destinations: string[];
  glanced: GlancedProject[];
  /** With `false`, only a kept answer is used. */
  mayBuild: boolean;
  /** Set in a release, which commits and tags between its steps. Those must not make it build again. */
  ignoresSurroundings: boolean;
}

const requestsIn = ({ projects, others }: Question): [string, ProjectRequest][] => [
  ...Object.entries(projects),
  ['', others],
];

/**
 * The parts of a question that must be the same for a kept answer to be reused. Their order is part of the stored hash.
 */
function settingsOf(question: Question): unknown[] {
  const coordinates = requestsIn(question).map(([folder, { stated, fallback, isWanted }]) => [
    folder,
    stated,
    fallback,
    isWanted,
  ]);
  const properties = withoutCredentials(Object.entries(question.properties));
  return [VERSION, coordinates, properties, question.profiles, question.arguments];
}

/** Lists what the selections need from the build. A kept answer can be reused if it has at least that much. */
function needsOf(question: Question): string[] {
  return requestsIn(question).flatMap(([folder, { selections }]) =>
    selections.flatMap(({ id, isBuilt, makesDocs }) =>
      ['names', ...(isBuilt ? ['files'] : []), ...(isBuilt && makesDocs ? ['docs'] : [])].map(
        (part) => `${folder} ${id} ${part}`,
      ),
    ),
  );
}

/** Hashes the projects outside the build's root folder, such as `../core`. Only the answer shows them all. */
async function hashOuterProjects(
  { projects }: Answer,
  sources: Sources,
  context: Context,
): Promise<string | undefined> {
  const outer = projects
    .map(({ folder }) => folder)
    .filter((folder) => !isInside(folder, sources.root) && isFolder(folder) && mayRead(folder));
  const digests: string[] = [];
  for (const root of outer)
    digests.push((await hashSources(root, { ...sources, root }, context)).digest('hex').slice(0, 16));
  return digests.join('') || undefined;
}

/** Reads the kept answer, if it was built from the same sources. */
async function earlierAnswer(
  query: BuildQuery,
  state: KeptState,
  fingerprint: string,
  sources: Sources,
  context: Context,
): Promise<Answer | undefined> {
  const { kept, tool } = query;
  if (state.formatVersion === 1) {
    const stored = await tool.readFormat1?.({ ...query, state, sources }, context);
    return stored && kept.withCopies(stored);
  }
  const stored = state.fingerprint === fingerprint ? kept.readAnswerFile() : undefined;
  if (!stored || state.outerProjects !== (await hashOuterProjects(stored, sources, context))) return undefined;
  // Users clean a build to have it made anew. That is honoured, unless some of the kept files may have been sent.
  const isCleaned = !tool.isIncremental && !state.isSent && !stored.originals.every(isFile);
  return isCleaned ? undefined : kept.withCopies(stored);
}

/** A kept answer may have docs that this command would not have had made, and so must not publish. */
function withAskedDocs(answer: Answer, { projects, others }: Question): Answer {
  const isAsked = (folder: string): boolean => (projects[folder] ?? others).selections.some((each) => each.makesDocs);
  return {
    ...answer,
    projects: answer.projects.map((each) => (isAsked(each.folder) ? each : { ...each, docsFolder: undefined })),
  };
}

/** A released file can never be replaced, so a publication that may be partly sent keeps its earlier files. */
function withSentFiles(answer: Answer, sent: Answer): Answer {
  const released = publicationsIn(sent).filter(({ pom, version }) => pom && !isSnapshot(version));
  const keyOf = (publication: AnsweredPublication): string => `${publication.name} ${formatCoordinates(publication)}`;
  const earlier = new Map(released.map((publication) => [keyOf(publication), publication]));
  return mapPublications(answer, (publication) => {
    const { pom, metadata, artifacts } = earlier.get(keyOf(publication)) ?? publication;
    return { ...publication, pom, metadata, artifacts };
  });
}

/**
 * Reuses the answer that an earlier run has kept, or else starts the build. Returns nothing if `mayBuild` forbids that.
 */
export async function askOnce(query: BuildQuery, context: Context): Promise<Answer | undefined> {
  const { tool, question, kept, tasks, destinations, mayBuild } = query;
  const { root } = question;
  const { state } = kept;
  const sources = { root, outputNames: [...tool.outputFolders, ...(tool.generatedFiles ?? [])], destinations };
  const [hash, surroundings] = await Promise.all([
    hashSources([settingsOf(question), await unconfined(() => tool.outsideInputs?.(context))], sources, context),
    hashSurroundings(root, context),
  ]);
  const fingerprint = hash.digest('hex');
  const built = needsOf(question);
  const stored = state && (await earlierAnswer(query, state, fingerprint, sources, context));
  const earlier = stored && withAskedDocs(stored, question);
  const isReusable =
    state?.fingerprint === fingerprint &&
    built.every((need) => state.built.includes(need)) &&
    // Docs are not copied, so cleaning the build removes them.
    !earlier?.projects.some(({ docsFolder }) => docsFolder && !isFolder(docsFolder)) &&
    (query.ignoresSurroundings || state.surroundings === surroundings);
  if (!mayBuild) return isReusable ? earlier : undefined;
  if (earlier && isReusable) {
    context.emit({ type: 'info', message: `Using what ${tool.title} built before; the sources have not changed` });
    kept.holdFor(tasks);
    return earlier;
  }

  // Format 1 did not record whether anything was sent, so it may have been.
  const sent = state?.isSent || state?.formatVersion === 1 ? earlier : undefined;
  // A build may check or pack every file of the checkout, and must not find old copies there.
  if (!state?.isSent && !sent) kept.remove();
  context.emit({
    type: 'info',
    message: `Building with ${tool.title}${root === context.cwd ? '' : ` in ${displayPath(root, context)}`}`,
  });
  return withScratchFolder(async (scratch) => {
    const answer = await tool.ask(question, scratch, context);
    // A second run of such a build gives other bytes, so a release's files stay for `verify` and for later specs.
    const outlivesTasks = !tool.isIncremental && publicationsIn(answer).every(({ version }) => !isSnapshot(version));
    const outerProjects = await hashOuterProjects(answer, sources, context);
    const earlierCopies = kept.folder;
    const unfinished = sent && state ? state.tasks.filter((task) => !tasks.includes(task)) : [];
    return kept.keep(
      {
        fingerprint,
        outerProjects,
        surroundings,
        built,
        tasks: [...tasks, ...unfinished],
        isSent: sent !== undefined,
        outlivesTasks,
      },
      sent ? withSentFiles(answer, sent) : answer,
      (file) => !isInside(file, scratch) && !isInside(file, earlierCopies),
    );
  });
}
