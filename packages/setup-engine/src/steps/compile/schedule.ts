import { components, isCertain, type Link } from '@plt/collection-graph';
import type { Freshness } from './freshness.ts';

interface Job {
  file: string;
  waitingFor: number;
  dependents: Job[];
  /** The estimated time from its start to the end of the longest chain that follows it. */
  rank: number;
}

/** For a module that has never been compiled. */
const BASE_MILLISECONDS = 40;
const MILLISECONDS_PER_BYTE = 0.02;

/**
 * The order in which to take up stale modules: each after those that it is expected to need, longest chain first.
 * It is only a guess. What a module really needs is found out, and seen to, while it compiles.
 */
export class Schedule {
  readonly #jobs = new Map<string, Job>();
  readonly #unblocked: Job[] = [];
  /** Those that have to be compiled, highest rank last. */
  readonly #ready: Job[] = [];

  constructor(stale: Iterable<string>, freshness: Freshness) {
    const expected = new Map<string, string[]>();
    const expect = (file: string): string[] => {
      const known = expected.get(file) ?? expectedNeeds(file, freshness);
      expected.set(file, known);
      return known;
    };
    for (const file of components(stale, expect).flat()) {
      // Within a cycle, a module waits only for those that come before it.
      const needs = [...new Set(expect(file))].flatMap((need) => this.#jobs.get(need) ?? []);
      const job: Job = { file, waitingFor: needs.length, dependents: [], rank: 0 };
      for (const need of needs) need.dependents.push(job);
      this.#jobs.set(file, job);
    }
    for (const job of [...this.#jobs.values()].reverse()) {
      job.rank =
        estimate(job.file, freshness) + job.dependents.reduce((most, { rank }) => Math.max(most, rank), 0);
      if (job.waitingFor === 0) this.#unblocked.push(job);
    }
  }

  /** How many modules have yet to finish. */
  get remaining(): number {
    return this.#jobs.size;
  }

  /** The modules that have stopped waiting for others since the last call. */
  takeUnblocked(): string[] {
    return this.#unblocked.splice(0).map(({ file }) => file);
  }

  /** The start of the longest chain of modules that wait for this one. */
  following(file: string, count: number): string[] {
    const chain: string[] = [];
    for (let job = this.#jobs.get(file); job && chain.length < count;) {
      job = job.dependents.reduce<Job | undefined>((a, b) => (a && a.rank >= b.rank ? a : b), undefined);
      if (job) chain.push(job.file);
    }
    return chain;
  }

  next(): string | undefined {
    return this.#ready.pop()?.file;
  }

  /** Says whether the module was on the schedule. */
  finish(file: string): boolean {
    const job = this.#jobs.get(file);
    for (const dependent of job?.dependents ?? [])
      if (--dependent.waitingFor === 0) this.#unblocked.push(dependent);
    return this.#jobs.delete(file);
  }

  /** Queues a module for the workers. Says how many others wait for it. */
  offer(file: string): number {
    const job = this.#jobs.get(file);
    if (!job) return 0;
    let [low, high] = [0, this.#ready.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#ready[middle]?.rank ?? 0) < job.rank) low = middle + 1;
      else high = middle;
    }
    this.#ready.splice(low, 0, job);
    return job.dependents.length;
  }
}

function expectedNeeds(file: string, freshness: Freshness): string[] {
  const recorded = freshness.recordedImports(file);
  const links = freshness.inputs.workspace.modules.get(file)?.links ?? [];
  const isLanguage = ({ from, to }: Link): boolean =>
    [from, to].some((path) => path?.endsWith('/lang/reader.rkt'));
  // The scan is never sure of a manual's sections, but without them a whole manual is one worker's job.
  const isSection = ({ from, to }: Link): boolean =>
    freshness.placement.flavour === 'aside' && [from, to].every((path) => path?.endsWith('.scrbl'));
  const scanned = links.flatMap((link) =>
    link.to !== undefined && (isCertain(link) || isLanguage(link) || isSection(link)) ? link.to : [],
  );
  return (recorded.length > 0 ? recorded : scanned).filter(
    (need) => need !== file && !freshness.stamps.has(need),
  );
}

function estimate(file: string, { records, inputs }: Freshness): number {
  return (
    records.get(file)?.milliseconds ??
    BASE_MILLISECONDS + MILLISECONDS_PER_BYTE * (inputs.hashes.stat(file)?.size ?? 0)
  );
}
