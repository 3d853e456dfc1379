import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { settingsOf } from '../../test-runner/src/settings.ts';
import { checkOptions, readOptions } from '../src/session/options.ts';
import schema from '../src/session/plt.schema.json' with { type: 'json' };
import { isInRange } from '../src/session/racket-versions.ts';

function optionsFrom(settings: string | Buffer, options?: object) {
  const root = mkdtempSync(join(tmpdir(), 'plt-options-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  writeFileSync(join(root, 'plt.json'), settings);
  writeFileSync(join(root, 'nx.json'), JSON.stringify({ plugins: [{ plugin: 'nx-plugin-plt', options }] }));
  return readOptions(root);
}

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
  [{ racket: '^8.1' }, /`racket` .* versions such as/],
  [{ racket: '8.1.' }, /`racket` .* versions such as/],
  [{ test: { timout: 5 } }, /did you mean `timeout`/],
  [{ test: { args: '-x' } }, /`test.args` .* a list of strings/],
  [{ overrides: { rope: true } }, /`overrides.rope` .* or false/],
  [{ overrides: { rope: 'twine' } }, /`overrides.rope` .* a URL/],
  [{ overrides: { rope: 'https://me:word@example.org/rope.zip' } }, /has a user, a password or a token/],
  [{ targets: { test: true } }, /`targets.test` .* or false/],
  [{ targets: { test: 'setup' } }, /`targets.test` .* a name that `setup` does not have/],
] as const)('%j is refused, and the option is named', ([given, message]) => {
  expect(() => checkOptions(given)).toThrow(message);
});

test('the two files are joined, and a fault is shown where it is written', () => {
  const own = '{ "$schema": "x", // A comment.\n"racket": ">=8", "outputs": { "bin": "b" }, "folders": "a" }';
  expect(optionsFrom(own, { racket: '/opt/racket', outputs: { docs: 'd' }, folders: ['a'] })).toMatchObject({
    racket: '/opt/racket',
    racketVersions: '>=8',
    outputs: { bin: 'b', docs: 'd' },
    folders: ['a'],
  });
  expect(() => optionsFrom(own, { outputs: { bin: 'c' } })).toThrow(
    /^plt.json:2:30: `outputs.bin` is "b" here, but "c" at nx.json:1:\d+\n/,
  );
  expect(() => optionsFrom('{\n  "wokers": 2 }')).toThrow(
    /^plt.json:2:2: .*\n {2}hint: did you mean `workers`/,
  );
  expect(() => optionsFrom(own, { outputs: { docs: '.' } })).toThrow(/^nx.json:1:\d+: .*`outputs.docs`/);
  expect(() => optionsFrom('[]')).toThrow(/^plt.json: the settings must be an object/);
});

test('UTF-16 is read, or refused with that cause', () => {
  const marked = Buffer.from('\uFEFF{ "collects": "é" }', 'utf16le');
  for (const bytes of [marked, Buffer.from(marked).swap16()])
    expect(optionsFrom(bytes).collects).toEqual(['é']);
  expect(() => optionsFrom(marked.subarray(2))).toThrow(/UTF-16/);
});

test('the schema has exactly the settings that are accepted', () => {
  const choices = (given: object): string[] => {
    try {
      return Object.keys(checkOptions(given));
    } catch (error) {
      return String(error).split('the choices are ')[1].split(', ');
    }
  };
  expect(Object.keys(schema.properties)).toEqual(['$schema', ...choices({ '?': 1 })]);
  for (const name of ['outputs', 'targets', 'test'] as const)
    expect(Object.keys(schema.properties[name].properties)).toEqual(choices({ [name]: { '?': 1 } }));
});

test.for([
  ['8.10', '>=8.9', true],
  ['8.9', '>= 8.10', false],
  ['8.11.1', '8.11', true],
  ['8.18', '8.1', false],
  ['8.18', '>8.7 <=8', true],
  ['9.0', '>=8.7 <9', false],
] as const)('whether %s is in %s', ([version, range, expected]) => {
  expect(isInRange(version, range)).toBe(expected);
});

test("a run's options win over the defaults for tests", () => {
  const defaults = { runIfAbsent: false, args: ['-s', 'slow', '--timeout', '9'] };
  expect(settingsOf({ timeout: 5 }, defaults)).toMatchObject({
    runIfAbsent: false,
    submodule: 'slow',
    timeout: 5,
  });
  expect(settingsOf({ args: ['-r'] }, defaults)).toMatchObject({ runIfAbsent: true, submodule: undefined });
  expect(() => settingsOf({}, { args: ['--place'] })).toThrow(/^plt.json: `test.args` has `--place`/);
});
