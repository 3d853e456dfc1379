// The globs that a target's `inputs` stand for. Too many cost a run of Nx, which then decides for itself.
import { posix } from 'node:path';
import type { NxJsonConfiguration, ProjectGraph } from '@nx/devkit';
import { closure } from '@plt/collection-graph';
import type { Input } from '../graph/globs.ts';

/** From the workspace root. A glob that starts with `!` takes files out of its own set only. */
export type Fileset = { glob: string; includeIgnored: boolean }[];

/** What Nx takes for a target that has no `inputs`. */
export const DEFAULT_INPUTS: Input[] = ['default', '^default'];

/** One set for the project, and one for each other project that the inputs lead to. */
export function filesetsOf(
  { nodes, dependencies }: ProjectGraph,
  { namedInputs }: NxJsonConfiguration,
  project: string,
  inputs: Input[],
): Fileset[] {
  const sets = new Map<string, Fileset>();
  const visited = new Set<string>();
  const directOf = (name: string): string[] =>
    (dependencies[name] ?? []).flatMap(({ target }) => (target in nodes ? target : []));
  const add = (name: string, given: Input): void => {
    const data = nodes[name]?.data;
    if (!data || visited.size === visited.add(JSON.stringify([name, given])).size) return;
    const input = longForm(given);
    const { dependencies: ofDependencies, projects, ...plain } = input;
    if (ofDependencies || projects === 'dependencies')
      for (const other of closure(directOf(name), directOf)) add(other, plain as Input);
    else if (projects !== undefined && projects !== 'self')
      for (const other of projectsMatching(nodes, projects)) add(other, plain as Input);
    else if (input.input !== undefined) {
      const named: Record<string, Input[]> = {
        default: ['{projectRoot}/**/*'],
        ...namedInputs,
        ...data.namedInputs,
      };
      for (const each of named[input.input] ?? []) add(name, each);
    } else if ((input.fileset ?? input.json) !== undefined) {
      const [, not = '', path = ''] = /^(!?)(.*)$/s.exec(input.fileset ?? input.json ?? '') ?? [];
      const glob = posix.normalize(
        path
          .replace('{workspaceRoot}', '.')
          .replaceAll('{projectRoot}', data.root)
          .replaceAll('{projectName}', name),
      );
      sets.set(name, [
        ...(sets.get(name) ?? []),
        { glob: not + glob, includeIgnored: input.includeIgnored ?? false },
      ]);
    }
  };
  for (const input of inputs) add(project, input);
  return [...sets.values()];
}

interface LongForm {
  input?: string;
  fileset?: string;
  json?: string;
  includeIgnored?: boolean;
  dependencies?: boolean;
  projects?: string | string[];
}

function longForm(input: Input): LongForm {
  if (typeof input !== 'string') return input as LongForm;
  if (input.startsWith('^')) return { ...longForm(input.slice(1)), dependencies: true };
  return /^!?\{/.test(input) ? { fileset: input } : { input };
}

/** Anything but a name, such as a tag or a pattern, is taken to mean all. */
function projectsMatching(nodes: ProjectGraph['nodes'], projects: string | string[]): string[] {
  const names = [projects].flat();
  return names.every((name) => name in nodes) ? names : Object.keys(nodes);
}
