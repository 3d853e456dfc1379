// coverage.json: all that a report is made from, so that the runs of several machines can be merged.
import { posix } from 'node:path';
import { readIfPresent } from '@plt/atomic-file';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { statIfPresent } from '@plt/workspace-files';
import type { Shard } from '@plt/workspace-session';
import { distinct, type Coverage, type FileCoverage } from './coverage.ts';

export const SAVED_FILE = 'coverage.json';
const FORMAT = 1;

interface Saved {
  format: typeof FORMAT;
  /** Present if only a part of the tests ran. */
  shard?: Shard;
  files: Record<string, FileCoverage>;
}

export function savedText(coverage: Coverage, shard?: Shard): string {
  return JSON.stringify({ format: FORMAT, shard, files: Object.fromEntries(coverage) } satisfies Saved);
}

/** Each path is of a coverage.json, or of its folder. */
export function mergeSaved(paths: string[]): Coverage {
  const runs = paths.map((path) => (statIfPresent(path)?.isDirectory() ? join(path, SAVED_FILE) : path));
  const merged: Coverage = new Map();
  const shards: Shard[] = [];
  for (const run of runs) {
    const { shard, files } = readSaved(run);
    if (shard) shards.push(shard);
    for (const [file, own] of Object.entries(files)) {
      const { source, points } = merged.get(file) ?? { ...own, points: [] };
      if (charactersDiffer(source, own.source))
        throw new UserError(`${run} is of another version of ${file} than the coverage before it`, {
          hint: 'merge only runs of one commit',
        });
      merged.set(file, { ...own, points: distinct([...points, ...own.points]) });
    }
  }
  for (const { count } of shards) {
    const has = (index: number): boolean =>
      shards.some((each) => each.count === count && each.index === index);
    let index = 1;
    while (has(index)) index++;
    if (index <= count)
      throw new UserError(`the coverage of shard ${index}/${count} is missing`, {
        hint: `name the ${SAVED_FILE} of every shard`,
      });
  }
  return new Map([...merged].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** git gives a checkout on Windows other line ends. */
const charactersDiffer = (a: string, b: string): boolean =>
  a.replaceAll('\r\n', '\n') !== b.replaceAll('\r\n', '\n');

function readSaved(file: string): Saved {
  const hint = `name the ${SAVED_FILE} that \`plt test --cover\` has written, or its folder`;
  const bytes = readIfPresent(file);
  if (!bytes) throw new UserError(`there is no file ${file}`, { hint });
  let saved: unknown;
  try {
    saved = JSON.parse(bytes.toString());
  } catch {
    // It is refused below.
  }
  if (isSaved(saved)) return saved;
  throw new UserError(`${file} does not hold coverage in a format that this version can read`, { hint });
}

function isSaved(value: unknown): value is Saved {
  const { format, shard, files } = Object(value) as Partial<Saved>;
  const areRanges = (ranges: unknown): boolean =>
    Array.isArray(ranges) &&
    ranges.every((each) => Array.isArray(each) && Number.isInteger(each[0]) && Number.isInteger(each[1]));
  // Each name becomes the path of a page.
  const isInside = (name: string): boolean => !posix.isAbsolute(name) && !name.split(/[/\\]/).includes('..');
  return (
    format === FORMAT &&
    (shard === undefined || [shard?.index, shard?.count].every(Number.isInteger)) &&
    files instanceof Object &&
    Object.entries(files).every(
      ([name, each]) =>
        isInside(name) && typeof each?.source === 'string' && areRanges(each.code) && areRanges(each.points),
    )
  );
}
