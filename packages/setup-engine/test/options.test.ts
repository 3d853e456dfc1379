import { expect, test } from 'vitest';
import { checkOptions } from '../src/session/options.ts';

test('folders are normalised, and what is not given has its default', () => {
  const options = checkOptions({
    collects: ['./a/', 'a', 'b/c'],
    outputs: { bin: 'out/' },
    targets: { pack: false },
  });
  expect(options).toMatchObject({
    collects: ['a', 'b/c'],
    racket: 'racket',
    outputFolders: ['out', 'dist/plt', 'dist/docs', 'dist/exe', 'dist/pkgs', 'dist/coverage'],
    targets: { pack: false, compile: 'compile' },
  });
});

test("a target may be given a newer target's name, which then has none", () => {
  expect(checkOptions({ targets: { pack: 'package' } }).targets).toMatchObject({
    pack: 'package',
    package: false,
  });
});

test.for([
  [{ colects: 'x' }, /no option `colects`\n.*collects, racket/],
  [{ outputs: { lib: 'x' } }, /no option `outputs.lib`/],
  [{ collects: '../elsewhere' }, /`collects` .* inside the workspace, but it is "..\/elsewhere"/],
  [{ outputs: { bin: '/usr/bin' } }, /`outputs.bin` .* inside the workspace/],
  [{ outputs: { docs: '.' } }, /`outputs.docs` .* a folder of its own/],
  [{ workers: 0 }, /`workers` .* from 1 up, but it is 0/],
  [{ racket: '' }, /`racket` .* executable/],
  [{ targets: { test: true } }, /`targets.test` .* or false/],
  [{ targets: { test: 'setup' } }, /`targets.test` .* a name that `setup` does not have/],
] as const)('%j is refused, and the option is named', ([given, message]) => {
  expect(() => checkOptions(given)).toThrow(message);
});
