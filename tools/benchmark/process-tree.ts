import { readdirSync, readFileSync } from 'node:fs';

const TICKS_PER_SECOND = 100;

/** Follows some processes and all their descendants through Linux's /proc. */
export class ProcessTree {
  /** The largest sum of resident memory in any sample. */
  peakBytes = 0;
  readonly #members: Set<number>;
  readonly #seen = new Set<number>();
  readonly #cpu = new Map<number, { name: string; seconds: number }>();

  constructor(roots: number[]) {
    this.#members = new Set(roots);
  }

  /** Gives the sum of resident memory now. */
  sample(): number {
    this.#adoptChildren();
    let bytes = 0;
    for (const pid of this.#members) {
      const stat = readStat(pid);
      if (!stat) {
        this.#members.delete(pid);
        continue;
      }
      this.#cpu.set(pid, stat);
      bytes += Number(/^VmRSS:\s*(\d+)/m.exec(readProc(pid, 'status'))?.[1] ?? 0) * 1024;
    }
    this.peakBytes = Math.max(this.peakBytes, bytes);
    return bytes;
  }

  /** Processor time up to the last sample, of all the processes or of those with one name. */
  cpuSeconds(name?: string): number {
    const counted = [...this.#cpu.values()].filter((entry) => name === undefined || entry.name === name);
    return counted.reduce((sum, { seconds }) => sum + seconds, 0);
  }

  // Each process is looked at once, so that sampling takes little from what is being timed.
  #adoptChildren(): void {
    const fresh = readdirSync('/proc')
      .map(Number)
      .filter((pid) => pid > 0 && !this.#seen.has(pid));
    const parents = new Map(fresh.map((pid) => [pid, readStat(pid)?.parent ?? 0]));
    const belongs = (pid: number | undefined): boolean =>
      pid !== undefined && (this.#members.has(pid) || belongs(parents.get(pid)));
    for (const pid of fresh) {
      this.#seen.add(pid);
      if (belongs(pid)) this.#members.add(pid);
    }
  }
}

function readStat(pid: number): { name: string; parent: number; seconds: number } | undefined {
  const [, name, rest] = /\((.*)\) (.*)/s.exec(readProc(pid, 'stat')) ?? [];
  if (name === undefined || rest === undefined) return undefined;
  const fields = rest.split(' ').map(Number);
  return {
    name,
    parent: fields[1] ?? 0,
    seconds: ((fields[11] ?? 0) + (fields[12] ?? 0)) / TICKS_PER_SECOND,
  };
}

function readProc(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}
