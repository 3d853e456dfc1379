import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { hasSubmodule } from '../src/submodules.ts';

const compiled = (body: string) =>
  execFileSync('racket', ['-I', 'racket/base', '-e', `(write (compile '(module test '#%kernel ${body})))`]);

test.each([
  ['', []],
  ["(module a '#%kernel (module test '#%kernel)) (module* tests #f)", ['a', 'tests']],
  ["(module a '#%kernel) (module* test #f (module* a #f)) (module z '#%kernel)", ['a', 'test', 'z']],
])('bytecode tells which submodules it has: %s', (body, names) => {
  const bytecode = compiled(body);
  expect(['a', 'test', 'tests', 'z'].filter((name) => hasSubmodule(bytecode, name) !== false)).toEqual(names);
});

test('another format tells nothing', () => {
  expect(hasSubmodule(Buffer.from('#~\x019\x01xT'), 'test')).toBeUndefined();
});
