// The edges between collections that Racket itself recorded, in the installed packages' .dep files.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { itemsOf, readAll, symbolName, textOf } from '../../packages/sexp/src/index.ts';
import { listFiles } from '../workspaces/outputs.ts';
import { bytecodeFolders, type RacketInstallation } from '../workspaces/racket-installation.ts';
import type { Graph } from './load-graph.ts';

export interface RecordedEdge {
  from: string;
  to: string;
  /** False when only a library that the module uses asked for it, by `lazy-require` in a macro. */
  direct: boolean;
  /** A .dep file that has it, and the module that it names. */
  example: string;
}

/** `projects` are those of a copy of the packages in `workspace/pkgs`. The keys are `from -> to`. */
export function recordedEdges(
  racket: RacketInstallation,
  workspace: string,
  projects: Graph['projects'],
): Map<string, RecordedEdge> {
  const suppliers = new Map<string | undefined, Graph['projects']>();
  for (const project of projects)
    suppliers.set(project.collection, [...(suppliers.get(project.collection) ?? []), project]);
  const holds = (root: string, path: string): boolean =>
    [path, path.replace(/\.rkt$/, '.ss')].some((spelling) => existsSync(join(workspace, root, spelling)));

  const edges = new Map<string, RecordedEdge>();
  for (const folder of bytecodeFolders(racket)) {
    for (const file of listFiles(folder).filter((name) => name.endsWith('.dep'))) {
      // Debian drops some tests from the packages, and keeps their bytecode.
      if (!holds('pkgs', file.replace(/compiled\/([^/]+)_(\w+)\.dep$/, '$1.$2'))) continue;
      const from = projects.find(({ root }) => `pkgs/${file}`.startsWith(`${root}/`))?.name;
      for (const { path, direct } of readDependencies(join(folder, file))) {
        const [collection, ...rest] = path;
        const to = suppliers.get(collection)?.find(({ root }) => holds(root, rest.join('/')))?.name;
        if (from === undefined || to === undefined || from === to || edges.get(`${from} -> ${to}`)?.direct)
          continue;
        edges.set(`${from} -> ${to}`, { from, to, direct, example: `${file} names ${path.join('/')}` });
      }
    }
  }
  return edges;
}

/** A .dep file is a version, a machine type and hashes, then `([indirect] [ext] collects #"a" #"b.rkt")` each. */
function readDependencies(file: string): { path: string[]; direct: boolean }[] {
  const entries = itemsOf(readAll(readFileSync(file, 'utf8'), file)[0])?.slice(3) ?? [];
  return entries.map((entry) => {
    const items = itemsOf(entry) ?? [];
    return { path: items.flatMap((item) => textOf(item) ?? []), direct: symbolName(items[0]) !== 'indirect' };
  });
}
