import { userCacheFolder } from '@plt/result-store';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { carryOver } from '../src/init/carry-over.ts';
import { expand } from '../src/init/matrix.ts';
import { PendingTree } from '../src/init/tree.ts';
import { workflowFor } from '../src/init/workflow.ts';

const OLD = '.github/workflows/ci.yml';
const OPTIONS = { targets: {}, outputs: {} } as Parameters<typeof workflowFor>[0];

function adopt(old: string, { onlyLinux = false, gui = false } = {}) {
  const tree = new PendingTree(import.meta.dirname);
  tree.write(OLD, old);
  const carried = carryOver(tree, { onlyLinux });
  const source = { kind: 'script' } as const;
  const text = workflowFor(OPTIONS, { source, nx: false, pages: false, onlySubmodules: false, gui, carried });
  const { build } = parse(text).jobs;
  const step = (word: string) => build.steps.find((each: object) => JSON.stringify(each).includes(word));
  return { build, step, left: [...(carried.leftBehind.get(OLD) ?? [])] };
}

const MATRIX = `
env: { LANG: C.UTF-8 }
jobs:
  test:
    runs-on: \${{ matrix.system }}
    strategy:
      matrix:
        system: [ubuntu-latest, macos-14, windows-latest]
        version: ['7.9', 8.10]
        vm: [BC, CS]
    services:
      db: { image: 'postgres:16', ports: ['5432:5432'] }
      queue: { image: 'redis:\${{ matrix.redis }}' }
    steps:
      - uses: Bogdanp/setup-racket@v1.9
        with: { version: '\${{ matrix.version }}', variant: '\${{matrix.vm}}' }
      - run: |
          sudo apt-get update && sudo apt-get -qq install -y libsodium23 \\
            libargon2-1 # for hashing
          sudo apt install $MORE
          brew install libsodium
      - run: raco test .
        env: { DB_USER: kite }
  release:
    runs-on: ubuntu-20.04
    steps:
      - uses: Bogdanp/setup-racket@v1.9
        with: { version: '8.5' }
`;

test('the versions, variants, systems, services, packages and variables of the testing job are carried over', () => {
  const { build, step, left } = adopt(MATRIX, { gui: true });
  expect(build).toMatchObject({
    'runs-on': '${{ matrix.os }}',
    defaults: { run: { shell: 'bash' } },
    strategy: {
      matrix: {
        racket: ['8.10'],
        variant: ['BC', 'CS'],
        os: ['ubuntu-latest', 'macos-14', 'windows-latest'],
      },
    },
  });
  expect(build.services).toEqual({
    db: { image: "${{ startsWith(matrix.os, 'ubuntu') && 'postgres:16' || '' }}", ports: ['5432:5432'] },
  });
  expect(step('setup-racket').with).toEqual({
    version: '${{ matrix.racket }}',
    variant: '${{ matrix.variant }}',
  });
  expect(step('apt-get')).toEqual({
    if: "runner.os == 'Linux'",
    run: 'sudo apt-get update && sudo apt-get install --yes libsodium23 libargon2-1',
  });
  expect(step('brew')).toEqual({ if: "runner.os == 'macOS'", run: 'brew install libsodium' });
  expect(step('plt.cjs ci')).toMatchObject({
    run: expect.stringMatching(/^\$\{\{ runner.os == 'Linux' && 'xvfb-run/),
    env: { LANG: 'C.UTF-8', DB_USER: 'kite' },
  });
  expect(step('cache/save').with.key).toContain('${{ matrix.variant }}-${{ matrix.os }}');
  expect(left).toEqual([
    'Racket 7.9, which is too old for plt',
    expect.stringContaining('the service queue'),
    '`sudo apt install $MORE`',
  ]);
});

test('runs that form no whole matrix are listed one by one', () => {
  const fewer = MATRIX.replace(
    'vm: [BC, CS]',
    '$&\n        exclude: [{ system: macos-14 }, { system: windows-latest, vm: BC }]',
  );
  expect(adopt(fewer).build.strategy.matrix.include.map(Object.values)).toEqual([
    ['8.10', 'BC', 'ubuntu-latest'],
    ['8.10', 'CS', 'ubuntu-latest'],
    ['8.10', 'CS', 'windows-latest'],
  ]);
});

test('a workflow that downloads the executable for Linux leaves the other systems behind', () => {
  const { build, step, left } = adopt(MATRIX, { onlyLinux: true });
  expect([build['runs-on'], build.services.db.image, step('brew')]).toEqual([
    'ubuntu-latest',
    'postgres:16',
    undefined,
  ]);
  expect(left).toContainEqual(expect.stringMatching(/^macos-14 on x64, since --plt-url/));
});

test('a computed matrix and a container are named, and the stable version is tested', () => {
  const computed = MATRIX.replace(
    / {6}matrix:[^]*?CS\]/,
    '      matrix: ${{ fromJSON(needs.a.outputs.b) }}\n    container: debian',
  );
  const { build, left } = adopt(computed);
  expect(build.strategy.matrix).toEqual({ racket: ['stable'] });
  expect(left.join('\n')).toMatch(/matrix.version }}", which init cannot work out[^]*the container/);
});

test.each(['', 'jobs: [', 'jobs: *gone', 'jobs: { a: 1, b: { steps: [2, { run: [] }] } }'])(
  'the workflow %j gives nothing to carry over',
  (text) => expect(adopt(text).build.strategy.matrix).toEqual({ racket: ['stable'] }),
);

test('`include` adds to the runs that it agrees with, and is a run of its own otherwise', () => {
  expect(expand({ a: ['1', '2'], include: [{ b: 'x' }, { a: '2', b: 'y' }, { a: '3' }] })).toEqual([
    { a: '1', b: 'x' },
    { a: '2', b: 'y' },
    { a: '3' },
  ]);
});

test.each(['linux', 'darwin', 'win32'] as const)("the workflow's cache holds the store on %s", (platform) => {
  const store = `${userCacheFolder({ HOME: '~' }, platform)}/nx-plugin-plt`;
  for (const action of ['cache/restore', 'cache/save'])
    expect(adopt('').step(action).with.path.split('\n')).toContain(store);
});
