import type { Context } from '../../core/context.js';
import type { Answer, AnsweredPublication } from '../answer.js';
import { hashSources, withoutCredentials } from '../fingerprint.js';
import type { Format1Build } from '../tool.js';
import { outsideProperties } from './ask.js';
// Format 1 hashed its init script into every fingerprint. The text is never run, and must never change.
import script from './format-1.txt' with { type: 'text' };

/** Reads the publications of a build that was kept in format 1, if it was built from the same sources. */
export async function readFormat1(build: Format1Build, context: Context): Promise<Answer | undefined> {
  const { question, glanced, sources, state, kept } = build;
  const { variables, home } = outsideProperties(context);
  const coordinates = glanced.map(({ folder, group, version }) => [folder, group, version]);
  const properties = withoutCredentials(Object.entries(question.properties));
  const hash = await hashSources([[coordinates, properties, script], variables], sources, context);
  for (const [name, value] of home) hash.update(`${name}\0${value}\0`);
  if (hash.digest('hex') !== state.fingerprint) return undefined;
  const publications = kept
    .readAnswerFile<{ publications: AnsweredPublication[] }[]>()
    ?.flatMap((each) => each.publications);
  return publications && { projects: [{ folder: question.root, name: '', file: '', publications }], remarks: [] };
}
