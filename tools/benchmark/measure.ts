import type { Environment } from '../sandbox/environment.ts';
import { startCommand, type CommandResult } from '../sandbox/running-command.ts';
import { ProcessTree } from './process-tree.ts';

/** Sampling takes processor time from what is being timed, so it is not done more often. */
const SAMPLE_MS = 100;

export interface Measurement {
  seconds: number;
  peakBytes: number;
  /** Processor time spent in Racket. */
  racketSeconds: number;
  stdout: string;
}

export interface Place {
  cwd: string;
  env: Environment;
  /** Running processes that work for the command, such as Nx's daemon. */
  servers?: number[];
}

/** Runs a command to its end, which must be a good one. */
export async function measure(command: string, args: string[], place: Place): Promise<Measurement> {
  const { exitCode, output, ...measurement } = await attempt(command, args, place);
  if (exitCode !== 0) throw new Error(`\`${[command, ...args].join(' ')}\` failed:\n${output.slice(-4000)}`);
  return measurement;
}

export async function attempt(
  command: string,
  args: string[],
  { cwd, env, servers = [] }: Place,
): Promise<Measurement & Pick<CommandResult, 'exitCode' | 'output'>> {
  const start = performance.now();
  const running = startCommand(command, args, { cwd, env });
  const tree = new ProcessTree([running.pid ?? [], servers].flat());
  const timer = setInterval(() => tree.sample(), SAMPLE_MS);
  const { exitCode, stdout, output } = await running.result;
  const seconds = (performance.now() - start) / 1000;
  clearInterval(timer);
  return {
    seconds,
    peakBytes: tree.peakBytes,
    racketSeconds: tree.cpuSeconds('racket'),
    stdout,
    exitCode,
    output,
  };
}

/** Runs the contenders in turn, `runs` times each, and gives each one's median times and highest memory. */
export async function race<Name extends string>(
  runs: number,
  contenders: Record<Name, () => Promise<Measurement>>,
): Promise<Record<Name, Measurement>> {
  const names = Object.keys(contenders) as Name[];
  const results = new Map(names.map((name) => [name, [] as Measurement[]]));
  for (let run = 0; run < runs; run++) {
    for (const name of names) results.get(name)?.push(await contenders[name]());
  }
  const summaries = [...results].map(([name, measurements]) => [name, summarise(measurements)]);
  return Object.fromEntries(summaries) as Record<Name, Measurement>;
}

export function summarise(measurements: Measurement[]): Measurement {
  return {
    seconds: median(measurements.map(({ seconds }) => seconds)),
    racketSeconds: median(measurements.map(({ racketSeconds }) => racketSeconds)),
    peakBytes: Math.max(...measurements.map(({ peakBytes }) => peakBytes)),
    stdout: measurements.at(-1)?.stdout ?? '',
  };
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}
