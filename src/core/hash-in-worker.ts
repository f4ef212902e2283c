import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

// The worker's code is a string, since the bundle has no second file to start a thread from.
const SOURCE = `
const { parentPort, workerData: { path, algorithms } } = require('node:worker_threads');
const { openSync, readSync, closeSync } = require('node:fs');
const hashes = algorithms.map((algorithm) => require('node:crypto').createHash(algorithm));
const [file, buffer] = [openSync(path, 'r'), Buffer.allocUnsafe(256 * 1024)];
for (let size; (size = readSync(file, buffer)) > 0; ) for (const hash of hashes) hash.update(buffer.subarray(0, size));
closeSync(file);
parentPort.postMessage(hashes.map((hash, index) => [algorithms[index], hash.digest('hex')]));
`;

/** Hashes a file on another core. Gives each algorithm with its digest. */
export async function hashInWorker(
  path: string,
  algorithms: string[],
  signal: AbortSignal,
): Promise<[string, string][]> {
  const worker = new Worker(SOURCE, { eval: true, workerData: { path, algorithms }, execArgv: [] });
  try {
    const [digests] = await once(worker, 'message', { signal });
    return digests;
  } finally {
    await worker.terminate();
  }
}
