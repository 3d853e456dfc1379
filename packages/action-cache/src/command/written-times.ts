// A replay gives the command's outputs the times that a run would: those of now, in the order in which it wrote them.
// Otherwise a later make would find other work to do than after a real run.
import { utimesSync } from 'node:fs';
import type { Observation } from '@plt/racket-bridge';
import { basename, join } from '@plt/system';
import { isWithin, statIfPresent, workspacePath } from '@plt/workspace-files';
import type { Trace } from '../action/trace.ts';

export interface WrittenTimes {
  /** The workspace's files, oldest first. */
  order: string[];
  /** It leaves alone the outputs that it finds up to date. */
  makes: boolean;
}

const STEP_SECONDS = 1e-5;

export const runsMake = ({ traced }: Observation): boolean =>
  traced?.programs.some((path) => /^([bg]?make|ninja)$/.test(basename(path))) ?? false;

export function writtenTimesOf(root: string, seen: Observation): WrittenTimes {
  const files = seen.written.flatMap((path) => {
    const stats = isWithin(path, root) ? statIfPresent(path) : undefined;
    return stats?.isFile() ? { path: workspacePath(root, path), time: stats.mtimeMs } : [];
  });
  return { order: files.sort((a, b) => a.time - b.time).map(({ path }) => path), makes: runsMake(seen) };
}

/** Call it once the outputs are in place. `restored` says whether any of them was not there already. */
export function replayTimes(
  root: string,
  { order, makes }: WrittenTimes,
  { outputs = {} }: Trace,
  restored: boolean,
): void {
  if (makes && !restored) return;
  const files = order.filter((path) => outputs[path]?.kind === 'file' && outputs[path].time === undefined);
  const now = Date.now() / 1000;
  for (const [index, path] of files.entries()) {
    const time = now - (files.length - index) * STEP_SECONDS;
    utimesSync(join(root, path), time, time);
  }
}
