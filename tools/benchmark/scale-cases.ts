// How time and memory grow from a generated workspace to a larger one, and how each compares with the peer.
import { appendFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { generateCollections } from '../workspaces/generated.ts';
import { bytecodeFiles } from '../workspaces/outputs.ts';
import { writeFiles } from '../workspaces/write-files.ts';
import type { Bench } from './bench.ts';
import { measureScaleFloor } from './floors.ts';
import { graphOf, loadGraph } from './load-graph.ts';
import { race, type Measurement } from './measure.ts';
import { OurCopy } from './our-copy.ts';
import { PeerCopy, raceWithPeer } from './peer-copy.ts';
import {
  expectSame,
  megabytes,
  printComparisons,
  printTable,
  progress,
  ratio,
  seconds,
  type Comparison,
} from './report.ts';

const EDITED = 'collects/sink/main.rkt';
/** The peer has the collections as one package. */
const PACKAGE = 'generated';
const WITHOUT_COMPILE = { plugin: 'nx-plugin-plt', options: { targets: { compile: false } } };

type Row = Pick<Comparison, 'title' | 'ours'>;

export async function benchmarkScale(bench: Bench): Promise<void> {
  const [fewer = 0, more] = bench.sizes;
  const small = await measureSize(bench, fewer);
  if (more === undefined) return;
  const large = await measureSize(bench, more);
  const rows = small.flatMap(({ title, ours: a }, index) => {
    const b = large[index]?.ours ?? a;
    return [
      [`${title}: time`, seconds(a.seconds), seconds(b.seconds), ratio(b.seconds / a.seconds)],
      [`${title}: memory`, megabytes(a.peakBytes), megabytes(b.peakBytes), ratio(b.peakBytes / a.peakBytes)],
    ];
  });
  printTable('Scale', ['Case', `${fewer} collections`, `${more} collections`, 'Growth'], rows);
  console.log('\nAfter one edit, only that file was scanned again.');
}

async function measureSize(bench: Bench, count: number): Promise<Row[]> {
  progress(`scale: ${count} collections`);
  const base = join(bench.scratch, `scale-${count}`);
  const ours = new OurCopy(bench, join(base, 'ours'));
  await ours.initialise(generateCollections(count));
  const graph = await measureGraph(bench.runs, ours);
  await ours.clean();
  const floor = await measureScaleFloor(bench, join(base, 'floor'), generateCollections(count));
  const builds = await measureBuilds(bench.runs, ours, base, floor);
  printComparisons(`${count} generated collections, against \`raco setup\``, builds);
  return [...graph, ...builds];
}

async function measureGraph(runs: number, ours: OurCopy): Promise<Row[]> {
  const { cold, edited } = await race(runs, {
    cold: () => loadGraph(ours, 'empty'),
    async edited() {
      appendFileSync(join(ours.cwd, EDITED), ';; edited\n');
      const measurement = await loadGraph(ours, 'kept');
      const { scanned } = graphOf(measurement);
      if (scanned.join() !== EDITED) throw new Error(`After one edit, ${scanned.length} files were scanned`);
      return measurement;
    },
  });
  return [
    { title: 'Graph, empty cache', ours: cold },
    { title: 'Graph after one edit', ours: edited },
  ];
}

async function measureBuilds(
  runs: number,
  ours: OurCopy,
  base: string,
  floor: number,
): Promise<Comparison[]> {
  const collects = join(ours.cwd, 'collects');
  const [serial, parallel] = [1, 2].map((jobs) => new PeerCopy(join(base, 'peer'), [PACKAGE], jobs, {})) as [
    PeerCopy,
    PeerCopy,
  ];
  const folder = join(parallel.cwd, 'pkgs', PACKAGE);
  cpSync(collects, folder, { recursive: true });
  writeFiles(folder, { 'info.rkt': "#lang info\n(define collection 'multi)\n" });
  await parallel.initialise();

  // Both settings compile the same files here, and one worker loses a cold build by far.
  const runPeer = (peer: PeerCopy): Promise<Measurement> => peer.setup();
  const cold = await raceWithPeer(1, { ours: () => ours.nxSetup() }, [parallel], runPeer);
  expectSame('.zo files', bytecodeFiles(collects), bytecodeFiles(folder));
  await ours.nxSetup();
  await ours.pltSetup();
  const contenders = { nx: () => ours.nxSetup(), plt: () => ours.pltSetup() };
  const { nx, plt, peer } = await raceWithPeer(runs, contenders, [serial, parallel], runPeer);
  writeFiles(ours.cwd, { 'nx.json': JSON.stringify({ plugins: [WITHOUT_COMPILE] }) });
  await ours.nxSetup();
  const { lean } = await race(runs, { lean: contenders.nx });
  return [
    { title: 'Cold, through Nx (one run)', ...cold },
    { title: 'Nothing to do, through Nx', ours: nx, peer, floor: [floor, 'empty plugin'] },
    { title: 'The same with `compile` switched off', ours: lean, peer, floor: [floor, 'empty plugin'] },
    { title: 'Nothing to do, `plt setup`', ours: plt, peer },
  ];
}
