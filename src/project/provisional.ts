import { buildTools } from '../builds/table.js';
import type { BuildTool } from '../builds/tool.js';
import { unique } from '../core/collections.js';
import { note } from '../core/diagnostics.js';
import { contentRequest } from './content-request.js';
import type { TaskGraph } from './task-graph.js';
/** The tools that are asked for the modules in the command's scope, as those are without a spec. */
export function askedTools(graph: TaskGraph): BuildTool[] {
  const tools = graph.modules.flatMap((module) => {
    const { from } = contentRequest(graph.merged(module, undefined), graph.context);
    return from && from !== 'repository' && graph.isAsked(module, from) ? buildTools[from] : [];
  });
  return unique(tools);
}

/** Tells the user of a command that starts no build that a part of its result rests on a glance. */
export function noteIfProvisional(graph: TaskGraph, what: string): void {
  const [tool] = askedTools(graph);
  if (tool === undefined) return;
  const message = `This is provisional: ${tool.title} was not started, and it decides ${what}.`;
  graph.context.diagnostics.add(note({ code: 'not-checked', message, fix: '"deployer check --build" asks it.' }));
}
