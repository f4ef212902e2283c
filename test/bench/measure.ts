import { randomBytes } from 'node:crypto';
import { MIB } from '../support/large-files.js';
import { type Files, jar, type Sandbox } from '../support/sandbox.js';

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

/** Twenty small classes for each of these modules. */
export function javaSources(names: string[]): Files {
  const classes = names.flatMap((name) =>
    Array.from({ length: 20 }, (_, index) => [
      `${name}/src/main/java/${name}/C${index}.java`,
      `package ${name}; public class C${index} { public String name() { return "${name}" + ${index}; } }`,
    ]),
  );
  return Object.fromEntries(classes);
}

/** The line of pom.yaml that publishes the sources and javadoc jars to any repository. */
export const WITH_COMPANIONS = 'content: {sources: auto, docs: auto}\n';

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
