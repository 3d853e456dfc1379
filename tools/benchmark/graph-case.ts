// The graph of all the installed packages, checked against what Racket recorded when it compiled them.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { copyPackages } from '../workspaces/real-packages.ts';
import type { Bench } from './bench.ts';
import { graphOf, loadGraph, type Graph } from './load-graph.ts';
import { race } from './measure.ts';
import { OurCopy } from './our-copy.ts';
import { recordedEdges } from './recorded-edges.ts';
import { megabytes, printTable, progress, seconds } from './report.ts';

export async function benchmarkGraph(bench: Bench): Promise<void> {
  progress('graph of the installed packages');
  const packages = readdirSync(bench.racket.pkgsDir, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);
  const copy = new OurCopy(bench, join(bench.scratch, 'graph'));
  copyPackages(bench.racket, packages, copy.cwd);
  await copy.initialise();
  const { cold, warm } = await race(bench.runs, {
    cold: () => loadGraph(copy, 'empty'),
    warm: () => loadGraph(copy, 'kept'),
  });

  const { projects, scanned } = graphOf(cold);
  const found = new Set(
    projects.flatMap(({ name, dependencies }) => dependencies.map((to) => `${name} -> ${to}`)),
  );
  const recorded = recordedEdges(bench.racket, copy.cwd, projects);
  if (recorded.size === 0)
    throw new Error('The installed packages have no .dep files to check the graph against');
  const absent = [...recorded].filter(([key]) => !found.has(key)).map(([, edge]) => edge);
  const missed = absent.filter(({ from, to }) => !reachable(projects, from).has(to));
  const implied = absent.filter((edge) => !missed.includes(edge));
  const extra = [...found].filter((key) => !recorded.has(key));
  const compiled = new Set([...recorded.values()].map(({ from }) => from));
  const unchecked = extra.filter((key) => !compiled.has(key.split(' -> ')[0] ?? ''));

  const rows: [string, string | number][] = [
    ['Projects; files scanned', `${projects.length}; ${scanned.length}`],
    ['Time and memory, empty cache', `${seconds(cold.seconds)}, ${megabytes(cold.peakBytes)}`],
    ['Time and memory, nothing changed', `${seconds(warm.seconds)}, ${megabytes(warm.peakBytes)}`],
    ['Edges in the graph', found.size],
    ['Edges in the `.dep` files', recorded.size],
    ['Missed: recorded, with no path in the graph', missed.length],
    ['Recorded as direct, and in the graph as a longer path', implied.filter(({ direct }) => direct).length],
    [
      'Recorded as indirect, and in the graph as a longer path',
      implied.filter(({ direct }) => !direct).length,
    ],
    ['Extra: in the graph only', extra.length],
    ['Extra, from projects that have no recorded edge, such as manuals', unchecked.length],
  ];
  const cells = rows.map((row) => row.map(String));
  printTable(`The graph of all ${packages.length} installed packages`, ['Measure', 'Value'], cells);
  const missedCells = missed.map(({ from, to, example }) => [from, to, example]);
  printTable('Missed edges', ['From', 'To', 'Example'], missedCells);
}

function reachable(projects: Graph['projects'], start: string): Set<string> {
  const dependencies = new Map(projects.map((project) => [project.name, project.dependencies]));
  const reached = new Set([start]);
  for (const name of reached) for (const next of dependencies.get(name) ?? []) reached.add(next);
  return reached;
}
