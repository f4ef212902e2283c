import { mayRead, unconfined } from '../core/confinement.js';
import type { Context } from '../core/context.js';
import { displayPath, isFile, isFolder, isInside } from '../core/paths.js';
import { VERSION } from '../core/version.js';
import { formatCoordinates, isSnapshot } from '../formats/maven/coordinates.js';
import { type Answer, type AnsweredPublication, mapPublications, publicationsIn } from './answer.js';
import { hashSources, hashSurroundings, type Sources, withoutCredentials } from './fingerprint.js';
import type { KeptBuild, KeptState } from './kept.js';
import type { ProjectWishes, Question } from './question.js';
import { withScratchFolder } from './run.js';
import type { BuildTool, GlancedProject } from './tool.js';

/** A question, with what decides whether an earlier answer still serves. */
export interface Inquiry {
  tool: BuildTool;
  question: Question;
  kept: KeptBuild;
  tasks: string[];
  /** The folders that deployer writes to. */
  destinations: string[];
  glanced: GlancedProject[];
  mayBuild: boolean;
  /** A release commits and tags between its steps, and gives the build its version itself. */
  ignoresSurroundings: boolean;
}

const wishesIn = ({ projects, others }: Question): [string, ProjectWishes][] => [
  ...Object.entries(projects),
  ['', others],
];

/** All of a question but its selections. */
function settingsOf(question: Question): unknown[] {
  const coordinates = wishesIn(question).map(([folder, { stated, fallback, isWanted }]) => [
    folder,
    stated,
    fallback,
    isWanted,
  ]);
  const properties = withoutCredentials(Object.entries(question.properties));
  return [VERSION, coordinates, properties, question.profiles, question.arguments];
}

function needsOf(question: Question): string[] {
  return wishesIn(question).flatMap(([folder, { selections }]) =>
    selections.flatMap(({ id, isBuilt, makesDocs }) =>
      ['names', ...(isBuilt ? ['files'] : []), ...(isBuilt && makesDocs ? ['docs'] : [])].map(
        (part) => `${folder} ${id} ${part}`,
      ),
    ),
  );
}

/** A build may list projects beside its root folder, as with `../core`. Only its answer shows them all. */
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

/** The kept answer, if it is of these very sources. */
async function earlierAnswer(
  inquiry: Inquiry,
  state: KeptState,
  fingerprint: string,
  sources: Sources,
  context: Context,
): Promise<Answer | undefined> {
  const { kept, tool } = inquiry;
  if (state.formatVersion === 1) {
    const stored = await tool.readFormat1?.({ ...inquiry, state, sources }, context);
    return stored && kept.withCopies(stored);
  }
  const stored = state.fingerprint === fingerprint ? kept.readAnswerFile() : undefined;
  if (!stored || state.outerProjects !== (await hashOuterProjects(stored, sources, context))) return undefined;
  // Cleaning such a build is the way to have it made anew, unless it is half sent.
  const isCleaned = !tool.isIncremental && !state.isSent && !stored.originals.every(isFile);
  return isCleaned ? undefined : kept.withCopies(stored);
}

/** A released file can never be replaced, so a publication that may be half sent keeps the bytes that it had. */
function withSentFiles(answer: Answer, sent: Answer): Answer {
  const released = publicationsIn(sent).filter(({ pom, version }) => pom && !isSnapshot(version));
  const keyOf = (publication: AnsweredPublication): string => `${publication.name} ${formatCoordinates(publication)}`;
  const earlier = new Map(released.map((publication) => [keyOf(publication), publication]));
  return mapPublications(answer, (publication) => {
    const { pom, metadata, artifacts } = earlier.get(keyOf(publication)) ?? publication;
    return { ...publication, pom, metadata, artifacts };
  });
}

/** Starts the build, unless an earlier run has kept an answer that serves. None if it would have to and may not. */
export async function askOnce(inquiry: Inquiry, context: Context): Promise<Answer | undefined> {
  const { tool, question, kept, tasks, destinations, mayBuild } = inquiry;
  const [{ root }, { state }] = [question, kept];
  const sources = { root, outputNames: [...tool.outputFolders, ...(tool.generatedFiles ?? [])], destinations };
  const [hash, surroundings] = await Promise.all([
    hashSources([settingsOf(question), await unconfined(() => tool.outsideInputs?.(context))], sources, context),
    hashSurroundings(root, context),
  ]);
  const [fingerprint, built] = [hash.digest('hex'), needsOf(question)];
  const earlier = state && (await earlierAnswer(inquiry, state, fingerprint, sources, context));
  const serves =
    state?.fingerprint === fingerprint &&
    built.every((need) => state.built.includes(need)) &&
    (inquiry.ignoresSurroundings || state.surroundings === surroundings);
  if (!mayBuild) return serves ? earlier : undefined;
  if (earlier && serves) {
    context.emit({ type: 'info', message: `Using what ${tool.title} built before; the sources have not changed` });
    kept.holdFor(tasks);
    return earlier;
  }

  const sent = state?.isSent || state?.formatVersion === 1 ? earlier : undefined;
  // A build may check or pack every file of the checkout, and must not find old copies there.
  if (!state?.isSent && !sent) kept.remove();
  context.emit({
    type: 'info',
    message: `Building with ${tool.title}${root === context.cwd ? '' : ` in ${displayPath(root, context)}`}`,
  });
  return withScratchFolder(async (scratch) => {
    const answer = await tool.ask(question, scratch, context);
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
