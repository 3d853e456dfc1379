// plt.json, for `plt` and for Nx.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { base, info } from './harness/sources.ts';
import { testedWorkspace } from './harness/test-runs.ts';

const REPORT = { reject: false };

test('every front takes the defaults for tests, and the versions of Racket', async () => {
  const workspace = await testedWorkspace({
    'collects/kite/main.rkt': base('(module+ test (error "not this one")) (module+ slow)'),
    'collects/kite/script.rkt': base('(error "has no submodule")'),
  });
  const settings = (racket: string) =>
    workspace.write(
      'plt.json',
      JSON.stringify({
        $schema: '.nx-plugin-plt/plt.schema.json',
        racket,
        test: { runIfAbsent: false, args: ['-s', 'slow'] },
      }),
    );
  settings('>=8.4');
  await workspace.plt(['init']);
  expect(JSON.parse(workspace.read('.nx-plugin-plt/plt.schema.json')).title).toBe('plt.json');
  expect((await workspace.plt(['ci'])).output).toMatch(/test files +1 run/);
  expect((await workspace.plt(['test'])).output).toContain('0 failed, 1 reused');
  expect((await workspace.nx(['test', 'kite'])).output).toContain('0 failed, 1 reused');
  expect((await workspace.plt(['test', '--', '-r'], REPORT)).output).toContain('2 failed');
  const affected = await workspace.nx(['show', 'projects', '--affected', '--files=plt.json']);
  expect(affected.stdout).toContain('kite');

  settings('<8');
  for (const run of [() => workspace.plt(['test'], REPORT), () => workspace.nx(['compile', 'kite'], REPORT)])
    expect(await run()).toMatchObject({
      exitCode: 1,
      output: expect.stringMatching(/this project needs Racket <8, but .*racket is \d/),
    });

  workspace.write('../old', `#!/bin/sh\nracket "$@" | sed 's/(version "[0-9.]*")/(version "7.8")/'\n`);
  chmodSync(workspace.path('../old'), 0o755);
  settings('../old');
  expect(await workspace.plt(['setup'], REPORT)).toMatchObject({
    exitCode: 1,
    output: expect.stringMatching(/old is Racket 7.8, which is too old for plt\n +hint: /),
  });
});

test("overrides drop and replace a dependency's dependencies, and the lock records them", async () => {
  const rope = (word: string) => base(`(provide word) (define word "${word}")`);
  const workspace = await testedWorkspace({
    'pail/info.rkt': info(`(define collection "pail") (define deps '("base" "well"))`),
    'pail/main.rkt': base('(require well) (module+ main (display word))'),
    '../well/info.rkt': info(
      `(define collection "well") (define deps '("rope")) (define build-deps '("gone"))`,
    ),
    '../well/main.rkt': base('(require rope) (provide word)'),
    '../rope/info.rkt': info('(define collection "rope")'),
    '../rope/main.rkt': rope('listed'),
    '../fork/info.rkt': info('(define collection "rope")'),
    '../fork/main.rkt': rope('forked'),
  });
  for (const name of ['well', 'rope'])
    workspace.write(
      `../empty-catalog/pkg/${name}`,
      `#hash((source . "file://${workspace.path(`../${name}`)}") (checksum . ""))`,
    );
  const override = (overrides: object) => workspace.write('plt.json', JSON.stringify({ overrides }));
  const lock = (...flags: string[]) => workspace.plt(['pkg', 'lock', ...flags], REPORT);
  const run = async () => (await workspace.plt(['run', 'pail/main.rkt'])).stdout;

  expect((await lock()).stderr).toContain('put "overrides": { "gone": false } in plt.json');
  override({ gone: false, rope: '../fork', tpyo: false });
  expect(await lock()).toMatchObject({
    exitCode: 0,
    output: expect.stringContaining('`tpyo`, but no package'),
  });
  expect(JSON.parse(workspace.read('pkgs.lock.json'))).toMatchObject({
    version: 3,
    overrides: { gone: false, rope: '../fork' },
  });
  expect(await run()).toBe('forked');
  expect((await workspace.plt(['pkg', 'tree'])).stdout).toMatch(/rope .* from ..\/fork\n.*gone \(dropped/);
  const file = workspace.path('pkgs.lock.json');
  writeFileSync(file, `\uFEFF${readFileSync(file, 'utf8')}`, 'utf16le');
  expect((await lock('--check')).exitCode).toBe(0);
  expect((await workspace.plt(['ci'])).output).not.toContain('warning');

  override({ gone: false });
  expect(await lock('--check')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('- override of rope'),
  });
  await lock();
  expect(await run()).toBe('listed');

  override({});
  workspace.write('pail/info.rkt', info(`(define collection "pail") (define deps '("base" "rope"))`));
  await lock();
  expect(workspace.read('pkgs.lock.json')).toMatch(/^{\n {2}"version": 2,\n {2}"distribution"/);
});
