import { join } from 'node:path';
import { bytecodeFiles, ourLaunchers } from '../workspaces/outputs.ts';
import { racoLaunchers } from '../workspaces/raco-peer.ts';
import { copyPackages, hidePackages, PACKAGE_SETS, type SetName } from '../workspaces/real-packages.ts';
import type { Bench } from './bench.ts';
import { OurCopy } from './our-copy.ts';
import { PeerCopy } from './peer-copy.ts';
import { expectSame } from './report.ts';

/** One set of real packages, laid out for each contender. */
export interface Arena {
  set: SetName;
  base: string;
  ours: OurCopy;
  /** With `-j 1` and `-j 2`. */
  peers: [PeerCopy, PeerCopy];
}

export async function layOutArena(bench: Bench, set: SetName): Promise<Arena> {
  const base = join(bench.scratch, set);
  const packages = PACKAGE_SETS[set];
  const env = hidePackages(bench.racket, packages, join(base, 'racket'));
  const ours = new OurCopy(bench, join(base, 'ours'), env);
  const peer = (jobs: number): PeerCopy => new PeerCopy(join(base, `peer-${jobs}`), packages, jobs, env);
  const peers: Arena['peers'] = [peer(1), peer(2)];
  for (const copy of [ours, ...peers]) {
    copyPackages(bench.racket, packages, copy.cwd);
    await copy.initialise();
  }
  return { set, base, ours, peers };
}

/** Throws unless `ours` has the bytecode files and launchers of `raco setup -j 2`; says how many there are. */
export function compareOutputs(ours: OurCopy, { peers: [, peer] }: Arena): string {
  const bytecode = bytecodeFiles(join(ours.cwd, 'pkgs'));
  const launchers = ourLaunchers(ours.cwd);
  expectSame('.zo files', bytecode, bytecodeFiles(join(peer.cwd, 'pkgs')));
  expectSame('launchers', launchers, racoLaunchers(peer.addonDir));
  return `Both made the same ${bytecode.length} \`.zo\` files and ${launchers.length} launchers.`;
}
