import { unzipSync } from 'fflate';
import type { Context } from '../../core/context.js';
import { refusal } from '../../core/diagnostics.js';
import { readUpTo } from '../../core/payload.js';
import { formatCoordinates } from '../../formats/maven/coordinates.js';
import type { Reader } from '../../transport/transport.js';
import type { PreparedPublication } from '../target.js';

const MAX_JAR_BYTES = 128 * 1024 * 1024;

/** Returns undefined if the bytes are not a zip. `META-INF` is left out, because the publishing plugin writes there. */
function entriesOf(jar: Buffer): Record<string, Uint8Array> | undefined {
  try {
    return unzipSync(jar, { filter: ({ name }) => !name.startsWith('META-INF/') && !name.endsWith('/') });
  } catch {
    return undefined;
  }
}

/** Gradle built the Portal's jar in a separate run, so the two jars are compared by entries rather than by bytes. */
export async function requireSameJar(portal: Reader, library: PreparedPublication, context: Context): Promise<void> {
  const jar = library.files.find(({ classifier, extension }) => !classifier && extension === 'jar');
  if (!jar) return;
  const release = formatCoordinates(library.coordinates);
  const served = await portal.read(jar.path, ({ chunks }) => readUpTo(chunks, MAX_JAR_BYTES));
  const [theirs, ours] = [served && entriesOf(served), entriesOf(await readUpTo(jar.payload.open(), MAX_JAR_BYTES))];
  if (!theirs || !ours) {
    const message = `The Portal has the plugins of ${release}, but their jar could not be read at ${portal.urlOf(jar.path)} to be compared.`;
    context.diagnostics.warn({ code: 'not-checked', message, fix: 'To publish changes, use a new version.' });
    return;
  }
  const differing = Object.keys({ ...theirs, ...ours }).find((name) => {
    const [their, our] = [theirs[name], ours[name]];
    return !their || !our || Buffer.compare(their, our) !== 0;
  });
  if (differing === undefined) return;
  throw refusal({
    code: 'release-differs',
    message: `The Plugin Portal already holds ${release}, and its jar differs in ${differing}. A released file is never replaced.`,
    place: library.place,
    fix: 'Publish under a new version.',
  });
}
