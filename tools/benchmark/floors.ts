import { join } from 'node:path';
import { copyPackages, PACKAGE_SETS } from '../workspaces/real-packages.ts';
import type { Arena } from './arena.ts';
import type { Bench } from './bench.ts';
import { measure, race } from './measure.ts';
import { OurCopy } from './our-copy.ts';

const EMPTY_PLUGIN = `
const targets = { setup: { command: 'true', cache: true } };
const project = (root) => ({ projects: { [root]: { name: root.slice('pkgs/'.length), targets } } });
exports.createNodes = ['pkgs/*/info.rkt', (files) => files.map((file) => [file, project(file.replace('/info.rkt', ''))])];
`;

export interface Floors {
  /** Nx on the same files, with one cached task per package from a plugin that reads nothing. */
  nx: number;
  nxWithDaemon: number;
  node: number;
}

export async function measureFloors(bench: Bench, { set, base }: Arena): Promise<Floors> {
  const copy = new OurCopy(bench, join(base, 'floor'));
  copyPackages(bench.racket, PACKAGE_SETS[set], copy.cwd);
  await copy.initialise({
    'nx.json': '{ "plugins": ["./empty-plugin.cjs"] }\n',
    'empty-plugin.cjs': EMPTY_PLUGIN,
  });
  await copy.nxSetup();
  const { nx, node } = await race(bench.runs, {
    nx: () => copy.nxSetup(),
    node: () => measure('node', ['--eval', ''], copy),
  });
  const { daemon } = await copy.withDaemon((nxSetup) => race(bench.runs, { daemon: nxSetup }));
  return { nx: nx.seconds, nxWithDaemon: daemon.seconds, node: node.seconds };
}

/** Nx with nothing to do on generated collections, each with one cached task that waits for no other. */
export async function measureScaleFloor(
  bench: Bench,
  base: string,
  files: Record<string, string>,
): Promise<number> {
  const copy = new OurCopy(bench, base);
  const plugin = EMPTY_PLUGIN.replaceAll('pkgs/', 'collects/').replace(
    "command: 'true'",
    "executor: 'nx:noop'",
  );
  await copy.initialise({
    ...files,
    'nx.json': '{ "plugins": ["./empty-plugin.cjs"] }\n',
    'empty-plugin.cjs': plugin,
  });
  await copy.nxSetup();
  return (await race(bench.runs, { nx: () => copy.nxSetup() })).nx.seconds;
}
