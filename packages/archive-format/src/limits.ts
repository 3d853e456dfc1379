import { UserError } from '@plt/user-error';
import { archiveError } from './errors.ts';

/** Bounds on what reading one archive may cost. */
export interface Limits {
  /** Bytes in all files together. */
  size: number;
  /** Files and folders. */
  entries: number;
  /** Elements in one path. */
  depth: number;
  /** Bytes held in memory: the names of entries, and the content that `readArchive` keeps. */
  memory: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  size: 8 * 2 ** 30,
  entries: 250_000,
  depth: 128,
  memory: 128 * 2 ** 20,
};

const UNITS: Record<keyof Limits, string> = {
  size: 'unpacked bytes',
  entries: 'entries',
  depth: 'nested folders',
  memory: 'bytes held in memory',
};

/** Counts what an archive has used, and refuses it at the first entry that passes a limit. */
export class Budget {
  private readonly file: string;
  private readonly limits: Limits;
  private readonly used = { size: 0, entries: 0, memory: 0 };

  constructor(file: string, given: Partial<Limits> = {}) {
    this.file = file;
    this.limits = { ...DEFAULT_LIMITS };
    for (const limit of Object.keys(UNITS) as (keyof Limits)[]) {
      this.limits[limit] = given[limit] ?? configuredLimit(limit);
    }
  }

  spend(limit: keyof Budget['used'], amount: number, entry: () => string): void {
    this.check(limit, (this.used[limit] += amount), entry);
  }

  check(limit: keyof Limits, amount: number, entry: () => string): void {
    if (amount <= this.limits[limit]) return;
    throw archiveError(
      this.file,
      `${entry()} passes the limit of ${this.limits[limit]} ${UNITS[limit]}`,
      `if you trust the archive, set ${variableOf(limit)} to a higher number`,
    );
  }
}

export function configuredLimit(limit: keyof Limits): number {
  return fromEnvironment(limit) ?? DEFAULT_LIMITS[limit];
}

function variableOf(limit: keyof Limits): string {
  return `PLT_ARCHIVE_MAX_${limit.toUpperCase()}`;
}

function fromEnvironment(limit: keyof Limits): number | undefined {
  const text = process.env[variableOf(limit)]?.trim();
  if (!text) return undefined;
  if (/^\d+$/.test(text)) return Number(text);
  throw new UserError(`${variableOf(limit)} must be a whole number, but is \`${text}\``);
}
