// The cases that set up a set of real packages. They share one cold build, and each leaves every copy built.
import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { CacheServer } from '../sandbox/cache-server.ts';
import type { Environment } from '../sandbox/environment.ts';
import type { SetName } from '../workspaces/real-packages.ts';
import { compareOutputs, layOutArena, type Arena } from './arena.ts';
import type { Bench, CaseName } from './bench.ts';
import { afterEdit, applyEdit, type Edit } from './edits.ts';
import { measureFloors, type Floors } from './floors.ts';
import { race, type Measurement } from './measure.ts';
import type { OurCopy } from './our-copy.ts';
import { raceWithPeer, type PeerCopy, type PeerMeasurement } from './peer-copy.ts';
import { printComparisons, printTable, progress, type Comparison } from './report.ts';
import { measureWatch } from './watch-case.ts';

const LEAF: Edit = { file: 'pkgs/racklog/lang/configure-runtime.rkt', kind: 'change' };
const MUCH_USED = {
  small: { module: 'datalog/ast', file: 'pkgs/datalog/ast.rkt' },
  large: { module: 'redex/reduction-semantics', file: 'pkgs/redex-lib/redex/reduction-semantics.rkt' },
};
const REMOTE_DELAY_MS = 50;

type Context = Arena & { runs: number; floors: Floors };

export async function benchmarkSet(bench: Bench, set: SetName): Promise<void> {
  const wanted = (name: CaseName): boolean => {
    if (bench.cases.has(name)) progress(`${set}: ${name}`);
    return bench.cases.has(name);
  };
  progress(`${set}: laying out`);
  const arena = await layOutArena(bench, set);
  const context = { ...arena, runs: bench.runs, floors: await measureFloors(bench, arena) };
  const rows: Comparison[] = [];
  let steadiness: string[][] = [];
  try {
    progress(`${set}: cold`);
    const coldRow = await cold({ ...context, runs: bench.cases.has('cold') ? bench.runs : 1 });
    rows.push(coldRow);
    compareOutputs(arena.ours, arena);
    if (wanted('clone')) rows.push(...(await freshClones(context, coldRow.peer)));
    if (wanted('noop')) rows.push(...(await nothingToDo(context)));
    if (wanted('leaf')) rows.push(...(await leafEdit(context)));
    if (wanted('comment')) rows.push(await muchUsedEdit(context, 'comment'));
    if (wanted('change')) rows.push(await muchUsedEdit(context, 'change'));
    if (wanted('watch')) {
      const { peer } = await raceWithPeer(bench.runs, {}, arena.peers, peerAfter(LEAF));
      const watch = await measureWatch(arena.ours, LEAF, bench.rebuilds);
      rows.push({ title: 'One leaf module saved, `plt watch`', ours: watch.rebuild, peer });
      steadiness = watch.steadiness;
    }
  } finally {
    printComparisons(`\`${set}\`, against \`raco setup\``, rows);
  }
  console.log(`\n${compareOutputs(arena.ours, arena)}`);
  printTable(`\`${set}\`, watch mode over time`, ['Measure', 'Value', 'Ratio'], steadiness);
}

async function cold({ runs, ours, peers }: Context): Promise<Comparison & { peer: PeerMeasurement }> {
  const nx = async (): Promise<Measurement> => {
    await ours.clean();
    return ours.nxSetup();
  };
  const result = await raceWithPeer(runs, { ours: nx }, peers, (peer) => {
    peer.clean();
    return peer.setup();
  });
  return { title: 'Cold, empty cache, through Nx', ...result, floor: cpuFloor(result.ours) };
}

async function freshClones(context: Context, peer: PeerMeasurement): Promise<Comparison[]> {
  const base = join(context.base, 'clone');
  const inClone = async (
    work: (clone: OurCopy) => Promise<Measurement>,
    env?: Environment,
  ): Promise<Measurement> => {
    const clone = await context.ours.cloneWith(base, env);
    const measurement = await work(clone);
    compareOutputs(clone, context);
    rmSync(base, { recursive: true });
    return measurement;
  };
  const remote = await CacheServer.start();
  await inClone((clone) => clone.nxSetup(), remote.env);
  remote.delay = REMOTE_DELAY_MS;
  const edited = (clone: OurCopy, build: () => Promise<Measurement>): Promise<Measurement> => {
    applyEdit(clone.cwd, LEAF);
    return build();
  };
  const results = await race(context.runs, {
    'a warm cache, through Nx': () => inClone((clone) => clone.nxSetup()),
    'a warm cache and one leaf edited, through Nx': () =>
      inClone((clone) => edited(clone, () => clone.nxSetup())),
    [`only a remote ${REMOTE_DELAY_MS} ms away and one leaf edited, \`plt setup\``]: () =>
      inClone((clone) => edited(clone, () => clone.pltSetup()), remote.env),
  }).finally(() => remote.stop());
  return Object.entries(results).map(([what, ours]) => ({
    title: `Fresh clone with ${what}, against the peer's cold build`,
    ours,
    peer,
    floor: what.includes('Nx') ? nxFloor(context.floors.nx) : undefined,
  }));
}

async function nothingToDo({ runs, ours, peers, floors }: Context): Promise<Comparison[]> {
  await ours.nxSetup();
  await ours.pltSetup();
  const contenders = { nx: () => ours.nxSetup(), plt: () => ours.pltSetup() };
  const { nx, plt, peer } = await raceWithPeer(runs, contenders, peers, (copy) => copy.setup());
  const { daemon } = await ours.withDaemon((nxSetup) => race(runs, { daemon: nxSetup }));
  return [
    { title: 'Nothing to do, through Nx', ours: nx, peer, floor: nxFloor(floors.nx) },
    {
      title: "Nothing to do, with Nx's daemon",
      ours: daemon,
      peer,
      floor: nxFloor(floors.nxWithDaemon),
    },
    { title: 'Nothing to do, `plt setup`', ours: plt, peer, floor: [floors.node, 'Node'] },
  ];
}

async function leafEdit({ runs, ours, peers, floors }: Context): Promise<Comparison[]> {
  await ours.pltSetup();
  const contenders = {
    plt: () => afterEdit(ours.cwd, LEAF, () => ours.pltSetup()),
    nx: () => afterEdit(ours.cwd, LEAF, () => ours.nxSetup()),
  };
  const { nx, plt, peer } = await raceWithPeer(runs, contenders, peers, peerAfter(LEAF));
  return [
    { title: 'One leaf module edited, through Nx', ours: nx, peer, floor: nxFloor(floors.nx) },
    {
      title: 'One leaf module edited, `plt setup`',
      ours: plt,
      peer,
      floor: [floors.node, 'Node'],
    },
  ];
}

async function muchUsedEdit(
  { set, runs, ours, peers, floors }: Context,
  kind: Edit['kind'],
): Promise<Comparison> {
  const { module, file } = MUCH_USED[set];
  const nx = (): Promise<Measurement> => afterEdit(ours.cwd, { file, kind }, () => ours.nxSetup());
  const result = await raceWithPeer(runs, { ours: nx }, peers, peerAfter({ file, kind }));
  const title = `${kind === 'comment' ? 'A comment added' : 'A real change'} to \`${module}\`, through Nx`;
  const cpu = cpuFloor(result.ours);
  return { title, ...result, floor: cpu[0] > floors.nx ? cpu : nxFloor(floors.nx) };
}

function peerAfter(edit: Edit): (peer: PeerCopy) => Promise<Measurement> {
  return (peer) => afterEdit(peer.cwd, edit, () => peer.setup());
}

function nxFloor(seconds: number): [number, string] {
  return [seconds, 'empty plugin'];
}

function cpuFloor({ racketSeconds }: Measurement): [number, string] {
  return [racketSeconds / availableParallelism(), 'compile CPU over the cores'];
}
