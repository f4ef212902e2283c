import { randomBytes } from 'node:crypto';
import { closeSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { Zip, ZipPassThrough } from 'fflate';
import { expect } from 'vitest';
import { CLI, type Sandbox } from './sandbox.js';

export const MIB = 1024 * 1024;

/** Runs the CLI, and gives its time and its peak memory. Linux only. */
export async function measured(project: Sandbox, args: string, env = {}) {
  project.write({
    '~/peak.cjs': "process.on('exit', () => console.error(require('fs').readFileSync('/proc/self/status', 'utf8')));",
  });
  const start = performance.now();
  const { code, stderr } = await project.start(
    process.execPath,
    ['-r', project.path('~/peak.cjs'), CLI, ...args.split(' ')],
    env,
  ).done;
  expect(code, stderr).toBe(0);
  return {
    seconds: (performance.now() - start) / 1000,
    peakMib: Math.round(Number(/VmHWM:\s+(\d+)/.exec(stderr)?.[1]) / 1024),
  };
}

/** A real jar of about this size, written without holding it in memory. */
export function writeLargeJar(path: string, mebibytes: number) {
  mkdirSync(dirname(path), { recursive: true });
  const file = openSync(path, 'w');
  const zip = new Zip((_, chunk) => writeSync(file, chunk));
  const [entry, block] = [new ZipPassThrough('data'), randomBytes(MIB)];
  zip.add(entry);
  for (let left = mebibytes; left > 0; left--) entry.push(block, left === 1);
  zip.end();
  closeSync(file);
}
