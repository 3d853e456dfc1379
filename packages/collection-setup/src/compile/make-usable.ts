// Timestamps are an output here. Racket trusts them, so they are set to agree once the hashes have been checked.
import { utimesSync } from 'node:fs';
import { inputsOf, pathOf } from '@plt/action-cache';
import { writeIfChanged } from '@plt/atomic-file';
import { writtenRoot } from '@plt/racket-bridge';
import { isAbsolute } from '@plt/system';
import type { FileHashes } from '@plt/workspace-files';
import type { Placement } from './placement.ts';
import type { ModuleRecord } from './records.ts';

/** Makes current bytecode no older than what it was made from, and no newer than need be. Returns its time. */
export function makeUsable(
  hashes: FileHashes,
  placement: Placement,
  file: string,
  record: ModuleRecord,
  importTimes: number[],
): number {
  if (record.depParts)
    writeIfChanged(
      hashes.absolute(placement.fileOf(file, 'dep')),
      record.depParts.join(writtenRoot(hashes.root)),
    );
  const contents = inputsOf(record.trace.inputs).filter(({ kind }) => kind === 'file');
  const read = [file, ...contents.flatMap((input) => pathOf(input) ?? [])];
  const required = Math.max(...read.map((path) => clampTime(hashes, path)), ...importTimes);
  const bytecode = placement.fileOf(file, 'zo');
  const actual = clampTime(hashes, bytecode);
  // Racket compares whole seconds.
  if (Math.floor(actual / 1000) >= Math.floor(required / 1000)) return actual;
  // The source may have been saved again since it was hashed, and its new time must then stay the later one.
  if (hashes.of(file) !== record.source) return actual;
  setTime(hashes.absolute(bytecode), new Date(required));
  return required;
}

/** Racket refuses to compile a source from the future, and could not tell when it is next edited. Returns its time. */
export function clampTime(hashes: FileHashes, file: string): number {
  const stats = hashes.stat(file);
  if (!stats || stats.mtimeMs <= Date.now() + 5 || isAbsolute(file)) return stats?.mtimeMs ?? 0;
  const now = new Date();
  return setTime(hashes.absolute(file), now) ? now.getTime() : stats.mtimeMs;
}

function setTime(file: string, time: Date): boolean {
  try {
    utimesSync(file, time, time);
    return true;
  } catch {
    // Another user's file keeps its time. Racket then compiles it in memory, which is slower but right.
    return false;
  }
}
