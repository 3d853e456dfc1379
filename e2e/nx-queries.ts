// What Nx says of a workspace, for the tests of the graph, archives and PLaneT.
import type { Workspace } from './harness/index.ts';

interface Target {
  executor: string;
  cache?: boolean;
  dependsOn?: unknown[];
  metadata?: { description?: string };
}

export interface NxGraph {
  projects: Record<string, { root: string; targets: Record<string, Target> }>;
  /** Each project's dependencies, sorted. */
  edges: Record<string, string[]>;
}

export async function nxGraph(workspace: Workspace): Promise<NxGraph> {
  await workspace.nx(['graph', '--file', '../graph.json']);
  const { nodes, dependencies } = JSON.parse(workspace.read('../graph.json')).graph;
  const names = Object.keys(nodes);
  const targetsOf = (name: string): string[] =>
    dependencies[name].map(({ target }: { target: string }) => target);
  return {
    projects: Object.fromEntries(names.map((name) => [name, nodes[name].data])),
    edges: Object.fromEntries(names.map((name) => [name, targetsOf(name).sort()])),
  };
}

/**
 * The tasks of the last run: all of them, and those that were not cache hits, in the order that they ended.
 * `setup` always runs, and is left out of the latter.
 */
export function lastRun(workspace: Workspace): { all: string[]; ran: string[] } {
  const { tasks } = JSON.parse(workspace.read(`${workspace.env.NX_CACHE_DIRECTORY}/run.json`)) as {
    tasks: { taskId: string; cacheStatus: string; endTime: string }[];
  };
  tasks.sort((a, b) => Date.parse(a.endTime) - Date.parse(b.endTime));
  return {
    all: tasks.map(({ taskId }) => taskId),
    ran: tasks
      .filter(({ cacheStatus, taskId }) => cacheStatus === 'cache-miss' && !taskId.endsWith(':setup'))
      .map(({ taskId }) => taskId),
  };
}
