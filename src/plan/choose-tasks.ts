import { unique } from '../core/collections.js';
import { note, refusal } from '../core/diagnostics.js';
import { chooseFrom } from '../core/suggest.js';
import type { Catalog, Task } from './catalog.js';

export const ALL_TASKS = 'deployAll';

/** A home file's remote spec serves many projects, and none should be sent there by accident. */
const runsByNameOnly = ({ declaredBy, type }: Task, { types }: Catalog): boolean =>
  declaredBy === 'home' && types[type].isRemote;

/** What `deployAll` runs. */
export function defaultTasks(catalog: Catalog): Task[] {
  const { tasks } = catalog;
  const declared = tasks.filter((task) => task.declaredBy !== 'nobody' && !runsByNameOnly(task, catalog));
  return declared.length > 0 ? declared : tasks.filter(({ name }) => name === 'deployLocal');
}

function tasksNamed(name: string, catalog: Catalog): Task[] {
  const { tasks, context } = catalog;
  if (name === ALL_TASKS) return defaultTasks(catalog);
  const task = tasks.find((candidate) => candidate.name === name);
  if (task) return [task];
  const fix = chooseFrom(name, [ALL_TASKS, ...tasks.map((known) => known.name)], 'tasks');
  context.diagnostics.error({ code: 'task-unknown', message: `There is no task "${name}".`, fix });
  return [];
}

export function chooseTasks(names: readonly string[], catalog: Catalog): Task[] {
  const chosen = unique(names.flatMap((name) => tasksNamed(name, catalog)));
  const leftOut = names.includes(ALL_TASKS)
    ? catalog.tasks.filter((task) => runsByNameOnly(task, catalog) && !chosen.includes(task))
    : [];
  for (const { name } of leftOut) {
    const message = `${ALL_TASKS} leaves out ${name}, which only the home layer declares.`;
    catalog.context.diagnostics.add(note({ code: 'spec-left-out', message, fix: `Run it by name: deployer ${name}` }));
  }
  return chosen;
}

/** For `--spec`: a task's name, a type, a spec's name, or `type:name`. */
export function findTask(word: string, { tasks }: Catalog): Task {
  const letters = (text: string): string => text.replace(/[^a-z0-9]/gi, '').toLowerCase();
  const readings: ((task: Task) => boolean)[] = [
    ({ name }) => [letters(word), `deploy${letters(word)}`].includes(letters(name)),
    ({ specName, declaredBy }) => specName === word && declaredBy !== 'nobody',
    ({ specName, type }) => specName === word || type === word,
  ];
  const [task, ...others] = readings.map((reading) => tasks.filter(reading)).find((found) => found.length > 0) ?? [];
  if (task && others.length === 0) return task;
  const fix = chooseFrom(
    word,
    tasks.map(({ name }) => name),
    'tasks',
  );
  throw refusal({ code: 'task-unknown', message: `"${word}" names ${task ? 'several specs' : 'no spec'}.`, fix });
}
