import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { measure, type Measurement } from './measure.ts';
import type { OurCopy } from './our-copy.ts';

export interface Graph {
  projects: { name: string; root: string; collection?: string; dependencies: string[] }[];
  /** The files that had no cached scan. */
  scanned: string[];
}

const PROGRAM = `
import { loadWorkspace } from 'nx-plugin-plt/collection-graph';
const { projects, scanned } = await loadWorkspace(process.cwd(), {});
const fields = ['projects', 'scanned', 'name', 'root', 'collection', 'dependencies'];
console.log(JSON.stringify({ projects, scanned }, fields));
`;

/** Makes the graph in a process of its own, with the installed library. */
export async function loadGraph(copy: OurCopy, cache: 'empty' | 'kept'): Promise<Measurement> {
  const program = join(copy.cwd, 'node_modules/load-graph.mjs');
  writeFileSync(program, PROGRAM);
  if (cache === 'empty') rmSync(join(copy.cwd, '.setup-plt'), { recursive: true, force: true });
  return measure('node', [program], copy);
}

export function graphOf({ stdout }: Measurement): Graph {
  return JSON.parse(stdout) as Graph;
}
