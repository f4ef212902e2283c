import { randomBytes } from 'node:crypto';
import { closeSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { Zip, ZipPassThrough } from 'fflate';
import { expect } from 'vitest';
import { CLI, type Files, jar, type Sandbox } from '../support/sandbox.js';

export const MIB = 1024 * 1024;

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function seconds(work: () => Promise<unknown>) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** The median time of each piece of work. They take turns, so that a busy moment of the machine hits all alike. */
export async function medians(runs: number, work: Record<string, () => Promise<unknown>>) {
  const times: Record<string, number[]> = {};
  for (let run = 0; run < runs; run++) {
    for (const [name, each] of Object.entries(work)) times[name] = [...(times[name] ?? []), await seconds(each)];
  }
  return Object.fromEntries(Object.entries(times).map(([name, all]) => [name, median(all)]));
}

export const bareNode = (project: Sandbox) => () => project.start(process.execPath, ['-e', '0']).done;

export function report(title: string, figures: Record<string, string>) {
  console.log(
    [`\n${title}`, ...Object.entries(figures).map(([name, figure]) => `  ${name.padEnd(44)} ${figure}`)].join('\n'),
  );
}

export const time = (value: number) => (value < 1 ? `${Math.round(value * 1000)} ms` : `${value.toFixed(2)} s`);
export const times = (ratio: number) => `${ratio.toFixed(2)}×`;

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

/** Modules with a main, a sources and a javadoc jar of these sizes, which do not compress. */
export function modules(count: number, sizes = [MIB, 200 * 1024, 500 * 1024]) {
  const names = Array.from({ length: count }, (_, index) => `m${index}`);
  const files: Files = {};
  for (const name of names) {
    for (const [index, suffix] of ['', '-sources', '-javadoc'].entries()) {
      files[`${name}/build/libs/${name}${suffix}.jar`] = jar({ data: randomBytes(sizes[index]) });
    }
  }
  return { names, files };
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
