// A program such as make decides by which of two files is newer. The tracer shows whose status it asked for, but not what
// it made of the answer. So the order of those files' times is an input, unless that order can hardly have mattered.
import type { Observation } from '@plt/racket-bridge';
import { isAbsolute } from '@plt/system';
import { sha1, workspacePath } from '@plt/workspace-files';
import type { Disk } from './disk.ts';
import { nameOf, type InputTable } from './input.ts';
import type { Origins } from './origins.ts';
import { isOutput } from './outputs.ts';
import type { CurrentInputs } from './current-inputs.ts';

/** Git keeps no times, and writes the files of one checkout in no order that means anything. */
const ONE_CHECKOUT_MILLISECONDS = 250;

interface Timed {
  subject: string;
  time: number;
}

/** `isBuilt` tells the files whose times are the build's own doing. */
export function timeOrderOf(
  { checkout: { root, disk, racket }, places }: CurrentInputs,
  { traced }: Observation,
  origins: Origins,
  isBuilt: (path: string) => boolean,
): InputTable {
  const counts = (path: string, opened: boolean): boolean => {
    const local = workspacePath(root, path);
    // A folder that was opened is an input by its listing.
    if (isBuilt(path) || (opened && disk.valueOf('kind', path) === 'folder')) return false;
    return isAbsolute(local) ? !opened && !places.isSystem(path) && !racket.holds(path) : isOutput(local);
  };
  const timed = (traced?.times ?? [])
    .filter(({ path, openedBy }) => counts(path, openedBy !== undefined))
    .flatMap((each) =>
      origins
        .subjectsOf(each.path, true)
        .slice(0, 1)
        .map((subject) => ({ ...each, subject })),
    );
  // A compiler asks about the sources that it then reads. make leaves the reading to others.
  if (
    timed.length < 2 ||
    timed.every(({ subject, openedBy }) => openedBy === 'askers' && disk.isTracked(subject))
  )
    return {};
  const subject = JSON.stringify(timed.map((each) => each.subject).sort());
  return { [nameOf({ kind: 'order', subject })]: orderValue(disk, timed) };
}

export function orderValue(disk: Disk, files: Timed[]): string {
  const ranks: string[][] = [];
  let last: Timed | undefined;
  for (const file of files.toSorted((a, b) => a.time - b.time)) {
    const gap = file.time - (last?.time ?? -Infinity);
    const isTied =
      gap === 0 ||
      (gap < ONE_CHECKOUT_MILLISECONDS &&
        disk.isTracked(file.subject) &&
        disk.isTracked(last?.subject ?? ''));
    if (!isTied) ranks.push([]);
    ranks.at(-1)?.push(file.subject);
    last = file;
  }
  return sha1(JSON.stringify(ranks.map((rank) => rank.sort())));
}
