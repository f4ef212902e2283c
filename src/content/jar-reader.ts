import { buffer } from 'node:stream/consumers';
import { openPromise } from 'yauzl';
import { errorMessage, refusal } from '../core/diagnostics.js';

const MAX_ENTRY_BYTES = 16 * 1024 * 1024;

/** Reads one small entry through the jar's index, without loading the rest. */
export async function readJarEntry(jar: string, name: string): Promise<Buffer | undefined> {
  try {
    const zip = await openPromise(jar);
    for await (const entry of zip.eachEntry()) {
      if (entry.fileName !== name) continue;
      if (entry.uncompressedSize > MAX_ENTRY_BYTES) throw new Error(`${name} is larger than 16 MiB`);
      return await buffer(await zip.openReadStreamPromise(entry));
    }
    return undefined;
  } catch (thrown) {
    throw refusal({
      code: 'content-corrupt',
      message: `This is not a readable jar: ${errorMessage(thrown)}`,
      place: { file: jar },
      fix: 'Clean and run the build again.',
    });
  }
}
