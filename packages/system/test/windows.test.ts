import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { refusedCharacter } from '../src/names.ts';
import { treeKiller } from '../src/processes.ts';
import { renameOver } from '../src/open-files.ts';

/** Two files, and a `rename` that fails as Windows does whenever `refuses` says so. */
function files(refuses: (from: string, to: string) => boolean) {
  const folder = mkdtempSync(join(tmpdir(), 'plt-rename-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [fresh, target] = [join(folder, 'fresh'), join(folder, 'target')];
  writeFileSync(fresh, 'new');
  writeFileSync(target, 'old');
  const rename: typeof renameSync = (from, to) => {
    if (refuses(String(from), String(to))) throw Object.assign(new Error('in use'), { code: 'EPERM' });
    renameSync(from, to);
  };
  return { folder, fresh, target, rename };
}

test('a file that stays open is moved aside and replaced', () => {
  const { folder, fresh, target, rename } = files((_, to) =>
    readdirSync(folder).some((name) => join(folder, name) === to),
  );
  expect(() => renameOver(fresh, target, 'linux', rename)).toThrow('in use');
  renameOver(fresh, target, 'win32', rename);
  expect([readdirSync(folder), readFileSync(target, 'utf8')]).toEqual([['target'], 'new']);
});

test('if the new file can never be moved, the old one stays', () => {
  const { folder, fresh, target, rename } = files((from) => from === fresh);
  expect(() => renameOver(fresh, target, 'win32', rename)).toThrow('in use');
  expect([readdirSync(folder), readFileSync(target, 'utf8')]).toEqual([['fresh', 'target'], 'old']);
});

test('a folder in the way is an error at once', () => {
  let tries = 0;
  const { folder, fresh, rename } = files(() => ++tries > 0);
  mkdirSync(join(folder, 'taken'));
  expect(() => renameOver(fresh, join(folder, 'taken'), 'win32', rename)).toThrow('in use');
  expect(tries).toBe(1);
});

test('only Windows refuses some characters in a name', () => {
  const names = ['a:b', 'why?', 'tab\t', "é's #1.rkt"];
  expect(names.map((name) => refusedCharacter(name, 'win32'))).toEqual([':', '?', '\t', undefined]);
  expect(names.filter((name) => refusedCharacter(name, 'darwin'))).toEqual([]);
});

test("only Windows needs a command to end a process's children", () => {
  expect(treeKiller(7, 'darwin', {})).toBeUndefined();
  expect(treeKiller(7, 'win32', { SystemRoot: 'D:\\OS' })?.join(' ')).toBe(
    'D:\\OS\\System32\\taskkill.exe /pid 7 /t /f',
  );
});
