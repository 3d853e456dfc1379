import { mkdirSync, mkdtempSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { isLocked, withLock, writeAtomically } from '../src/index.ts';

function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'plt-lock-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

test('holders take turns, and a failure releases the lock', async () => {
  const lock = join(scratch(), 'lock');
  const events: string[] = [];
  const hold = (name: string) =>
    withLock(lock, async () => {
      events.push(`${name} in`);
      await sleep(30);
      events.push(`${name} out ${isLocked(lock)}`);
      throw new Error(name);
    });
  await Promise.allSettled([hold('first'), hold('second')]);
  expect(events).toEqual(['first in', 'first out true', 'second in', 'second out true']);
  expect(isLocked(lock)).toBe(false);
});

test("a dead holder's lock is taken over, even if another process now has its id", async () => {
  const lock = join(scratch(), 'lock');
  mkdirSync(lock);
  writeFileSync(join(lock, `${process.pid}-1`), '');
  // Only Linux tells when a process started. Elsewhere the holder must have fallen silent.
  if (process.platform !== 'linux') utimesSync(join(lock, `${process.pid}-1`), 0, 0);
  expect(isLocked(lock)).toBe(false);
  expect(await withLock(lock, () => 'ran')).toBe('ran');
});

test('a holder in another container keeps the lock until it falls silent, and no folder is left', async () => {
  const folder = scratch();
  const lock = join(folder, 'lock');
  const owner = join(lock, '4194305-1-elsewhere');
  mkdirSync(lock);
  writeFileSync(owner, '');
  expect(isLocked(lock)).toBe(true);
  const waited = [];
  await withLock(
    lock,
    () => waited.push('ran'),
    (pid) => {
      waited.push(pid);
      utimesSync(owner, 0, 0);
    },
  );
  expect([waited, readdirSync(folder)]).toEqual([[4194305, 'ran'], []]);
});

test('a write that fails leaves no temporary file', () => {
  const folder = scratch();
  mkdirSync(join(folder, 'taken/inside'), { recursive: true });
  expect(() => writeAtomically(join(folder, 'taken'), 'text')).toThrow();
  expect(readdirSync(folder)).toEqual(['taken']);
});
