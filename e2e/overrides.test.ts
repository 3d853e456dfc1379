import { expect, test } from 'vitest';
import { createWorkspace, withoutPluginIsolation } from './harness/index.ts';
import { observe, runTasks } from './harness/observe.ts';
import { base, info, THREE_COLLECTIONS } from './harness/sources.ts';

withoutPluginIsolation();

test("defaults that would replace a target's key are refused, until init keeps them off", async () => {
  const targetDefaults = { test: { inputs: ['default'] }, compile: { dependsOn: ['^build'] } };
  const workspace = await createWorkspace({
    ...THREE_COLLECTIONS,
    'nx.json': JSON.stringify({ plugins: ['nx-plugin-plt'], targetDefaults }),
  });
  const args = ['run-many', '-t', 'test', '--projects=report,aside'];
  const { exitCode, output } = await runTasks(workspace, args, { reject: false });
  expect(exitCode).toBe(1);
  expect(output).toMatch(/`dependsOn` that the plugin inferred for `report:compile` have been replaced/);
  expect(output).toMatch(/add "nx-plugin-plt:build": {} to targetDefaults/);

  await workspace.nx(['generate', 'nx-plugin-plt:init']);
  expect((await runTasks(workspace, args)).tasks).toEqual(
    expect.arrayContaining(['tally:compile', 'report:test']),
  );
});

test('a module that another task generates is compiled, in a fresh clone too, and is in the key', async () => {
  const targets = {
    generate: { command: 'cp table.txt collects/tally/table.rkt', outputs: ['{projectRoot}/table.rkt'] },
    compile: { dependsOn: ['generate', '...'] },
  };
  const table = (value: number) => base(`(provide value) (define value ${value})`);
  const origin = await createWorkspace({
    '.gitignore': 'node_modules\ncompiled/\ntable.rkt\n',
    'table.txt': table(1),
    'collects/tally/project.json': JSON.stringify({ targets }),
    'collects/tally/main.rkt': base('(require "table.rkt") (provide value)'),
    'collects/user/main.rkt': base('(require tally/table) (provide value)'),
  });
  await origin.commit();
  await runTasks(origin);
  const clone = await origin.clone({ shareCache: true });
  clone.write('table.txt', table(2));
  expect((await runTasks(clone)).output).not.toContain('compiled again');
  expect(await observe(clone, ['tally value', 'user value'])).toEqual({ values: ['2', '2'], fromSource: [] });
});

test('at the workspace root, new prose and folders without modules invalidate nothing', async () => {
  const workspace = await createWorkspace({
    'info.rkt': info('(define collection "tally")'),
    'private/a.rkt': base(''),
  });
  await runTasks(workspace);
  workspace.write({ 'README.md': 'Hello', 'notes/plan.txt': 'Later' });
  expect((await runTasks(workspace)).missed).toEqual([]);
});

test('a test that has come to fail does so, even where every `test` target is cached', async () => {
  const workspace = await createWorkspace({
    'nx.json': JSON.stringify({ plugins: ['nx-plugin-plt'], targetDefaults: { test: { cache: true } } }),
    'collects/tally/main.rkt': base('(when (getenv "WRONG") (exit 1))'),
  });
  await workspace.nx(['test', 'tally']);
  const { output } = await workspace.nx(['test', 'tally'], { env: { WRONG: '1' }, reject: false });
  expect(output).toContain('FAIL collects/tally/main.rkt');
});

test('`setup` and `check-deps` run even where they are cached', async () => {
  const targetDefaults = { setup: { cache: true }, 'check-deps': { cache: true } };
  const workspace = await createWorkspace({
    'nx.json': JSON.stringify({ plugins: ['nx-plugin-plt'], targetDefaults }),
    'tally/info.rkt': info(`(define collection "tally") (define deps '("base"))`),
    'tally/main.rkt': base(''),
  });
  const args = ['run-many', '-t', 'setup', 'check-deps', '--output-style=static'];
  await workspace.nx(args);
  const { output } = await workspace.nx(args);
  expect(output).toMatch(/tally:compile.*cache/);
  expect(output).not.toMatch(/tally:(setup|check-deps).*cache/);
});

test('with `compile` switched off, `setup` compiles, and is affected as `compile` would be', async () => {
  const workspace = await createWorkspace(THREE_COLLECTIONS, {
    pluginOptions: { targets: { compile: false } },
  });
  await workspace.commit();
  workspace.write('collects/tally/more.rkt', base(''));
  const { output } = await workspace.nx(['affected', '-t', 'setup', '--base=HEAD', '--output-style=static']);
  expect(output.match(/(?<=nx run )\S+:setup/g)?.sort()).toEqual(['report:setup', 'tally:setup']);
  expect(await observe(workspace, ['report value'])).toEqual({ values: ['11'], fromSource: [] });
});

test("with `compile` switched off, an installer's outputs follow the modules that it requires", async () => {
  const origin = await createWorkspace(
    {
      '.gitignore': 'node_modules\ncompiled/\nmade.txt\n',
      'collects/tally/main.rkt': base('(provide start) (define start 1)'),
      'collects/site/info.rkt': info(
        `(define install-collection "install.rkt") (define install-outputs '("made.txt"))`,
      ),
      'collects/site/install.rkt': base(`(require racket/file tally) (provide installer)
(define (installer home own) (display-to-file start (build-path own "made.txt") #:exists 'truncate))`),
    },
    { pluginOptions: { targets: { compile: false } } },
  );
  await origin.commit();
  await runTasks(origin);
  const clone = await origin.clone({ shareCache: true });
  clone.write('collects/tally/main.rkt', base('(provide start) (define start 2)'));
  await runTasks(clone);
  expect(clone.read('collects/site/made.txt')).toBe('2');
});
