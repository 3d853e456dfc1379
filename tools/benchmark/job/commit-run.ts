// One run of `plt ci` in a fresh clone, and what its events and its bytecode tell of it.
import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { closure, WorkspaceLoader } from '../../../packages/collection-graph/src/index.ts';
import type { Event } from '../../../packages/event-stream/src/index.ts';
import { sha1 } from '../../../packages/workspace-files/src/index.ts';
import { isolatedEnvironment, type Environment } from '../../sandbox/environment.ts';
import { bytecodeFiles } from '../../workspaces/outputs.ts';
import { attempt, measure, type Place } from '../measure.ts';
import type { History } from './history.ts';
import { verdictOf, type JobResult, type JobSetting } from './verdict.ts';

const LOCK = 'pkgs.lock.json';

interface Timed {
  file: string;
  milliseconds?: number;
}

export interface CommitRun extends JobResult {
  folder: string;
  compiled: Timed[];
  testsRun: Timed[];
  /** Each test file with its status and counts. */
  verdicts: string[];
  /** The hash of each `.zo` file, by its path. */
  bytecode: Map<string, string>;
}

export interface Replay extends JobSetting {
  history: History;
  /** The `plt` command. */
  plt: string;
  manuals: boolean;
}

/** Only the store is kept from an earlier run in `base`. */
export async function runCommit(replay: Replay, commit: string, base: string): Promise<CommitRun> {
  const { history, plt, manuals } = replay;
  const checkOut = async (name: string): Promise<Place> => {
    const [cwd, state] = [join(base, name, history.name), join(base, name, 'state')];
    await history.checkOut(commit, cwd);
    rmSync(state, { recursive: true, force: true });
    const own = { PLT_CATALOGS: replay.catalog, PLT_STORE: join(base, name, 'store') };
    return { cwd, env: { ...isolatedEnvironment(state), ...replay.env, ...own } as Environment };
  };
  // A team commits its lock. It is made in another clone, so that the timed one gains nothing from it.
  const locking = await checkOut('locking');
  await measure(plt, ['pkg', 'lock'], locking);
  const place = await checkOut('job');
  copyFileSync(join(locking.cwd, LOCK), join(place.cwd, LOCK));

  const args = ['ci', '-x', '--json', ...(manuals ? [] : ['--no-docs'])];
  const { exitCode, stdout, output, seconds, peakBytes } = await attempt(plt, args, place);
  const events = stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line) as Event] : []));
  const tests = events.flatMap((event) => (event.type === 'tests' ? event.results : []));
  const totals = tests.map(({ failed, total }) => `${failed}/${total}`);
  return {
    seconds,
    peakBytes,
    verdict: verdictOf(exitCode === 0, totals),
    output: output.slice(-4000),
    folder: place.cwd,
    compiled: events.flatMap((event) => (event.type === 'modules' ? event.compiled : [])),
    testsRun: tests.filter(({ reused, status }) => !reused && status !== 'absent'),
    verdicts: tests.map(({ file, status, failed, total }) => `${file}: ${status}, ${failed}/${total}`),
    bytecode: new Map(
      bytecodeFiles(place.cwd)
        .filter((file) => !file.startsWith('.setup-plt/racket/'))
        // An omitted module's bytecode lies under the checkout's own path.
        .map((file) => [file.replace(place.cwd, ''), sha1(readFileSync(join(place.cwd, file)))]),
    ),
  };
}

export interface Floor {
  modules: number;
  tests: number;
  seconds: number;
}

/** The modules whose bytecode differs from that of the run before, and the test files that load them, on all cores. */
export async function floorOf(run: CommitRun, before: CommitRun | undefined): Promise<Floor> {
  const modules = run.compiled.filter(({ file }) => {
    const bytecode = file.replace(/([^/]*)\.([^/.]*)$/, 'compiled/$1_$2.zo');
    return run.bytecode.get(bytecode) !== before?.bytecode.get(bytecode) || !run.bytecode.has(bytecode);
  });
  const changed = new Set(modules.map(({ file }) => file));
  const scanned = (await new WorkspaceLoader(run.folder).load()).modules;
  const importsOf = (file: string): string[] => scanned.get(file)?.links.flatMap(({ to }) => to ?? []) ?? [];
  const tests = run.testsRun.filter(({ file }) =>
    [...closure([file], importsOf)].some((each) => changed.has(each)),
  );
  const milliseconds = [...modules, ...tests].reduce((sum, each) => sum + (each.milliseconds ?? 0), 0);
  return {
    modules: modules.length,
    tests: tests.length,
    seconds: milliseconds / 1000 / availableParallelism(),
  };
}
