import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isolatedEnvironment, type Environment } from '../sandbox/environment.ts';
import { removeBytecode } from '../workspaces/outputs.ts';
import { racoSetupArguments, registerPackages } from '../workspaces/raco-peer.ts';
import { measure, race, summarise, type Measurement, type Place } from './measure.ts';

// A long build is not repeated at the setting that lost it clearly.
const LONG_SECONDS = 10;
const CLEAR_LOSS = 1.2;

/** A workspace that `raco setup` builds. Each `-j` has its own, because they compile different files. */
export class PeerCopy implements Place {
  readonly cwd: string;
  readonly env: Environment;
  readonly addonDir: string;

  constructor(
    base: string,
    readonly packages: string[],
    readonly jobs: number,
    extraEnv: Environment,
  ) {
    this.cwd = join(base, 'workspace');
    this.addonDir = join(base, 'addon');
    this.env = { ...isolatedEnvironment(base), ...extraEnv, PLTADDONDIR: this.addonDir };
  }

  async initialise(): Promise<void> {
    await registerPackages(this.cwd, this.env);
    cpSync(this.addonDir, `${this.addonDir}-unbuilt`, { recursive: true });
  }

  /** Removes every output, but leaves the packages registered: no timed run pays for that. */
  clean(): void {
    removeBytecode(this.cwd);
    rmSync(this.addonDir, { recursive: true });
    cpSync(`${this.addonDir}-unbuilt`, this.addonDir, { recursive: true });
  }

  setup(): Promise<Measurement> {
    return measure('raco', racoSetupArguments(this.packages, this.jobs), this);
  }
}

export type PeerMeasurement = Measurement & { jobs: number };

/** Races our contenders against each setting of the peer, and gives the peer's result at the better one. */
export async function raceWithPeer<Name extends string>(
  runs: number,
  contenders: Record<Name, () => Promise<Measurement>>,
  peers: PeerCopy[],
  runPeer: (peer: PeerCopy) => Promise<Measurement>,
): Promise<Record<Name, Measurement> & { peer: PeerMeasurement }> {
  const results = new Map(peers.map((peer) => [peer, [] as Measurement[]]));
  const best = (): PeerMeasurement =>
    [...results]
      .map(([{ jobs }, measurements]) => ({ ...summarise(measurements), jobs }))
      .reduce((a, b) => (b.seconds < a.seconds ? b : a));
  const peer = async (): Promise<Measurement> => {
    for (const [copy, measurements] of results) measurements.push(await runPeer(copy));
    const limit = Math.max(LONG_SECONDS, best().seconds * CLEAR_LOSS);
    for (const [copy, measurements] of results)
      if (summarise(measurements).seconds > limit) results.delete(copy);
    return best();
  };
  return { ...(await race<Name | 'peer'>(runs, { ...contenders, peer })), peer: best() };
}
