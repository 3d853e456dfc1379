import { expect, test } from 'vitest';
import { createWorkspace, withoutPluginIsolation } from './harness/index.ts';
import { lastRun, nxGraph } from './nx-queries.ts';

withoutPluginIsolation();

const module = (body = '') => `#lang racket/base\n${body}\n`;
const info = (body: string) => `#lang info\n${body}\n`;
const echo = (text: string) => ({ build: { command: `echo ${text}` } });

test('Nx shows true edges and described targets, beside other projects and a broken info file', async () => {
  const workspace = await createWorkspace({
    'package.json': JSON.stringify({ name: 'workspace', workspaces: ['js/*'] }),
    'js/site/package.json': JSON.stringify({
      name: 'site',
      nx: { targets: echo('site'), implicitDependencies: ['ping'] },
    }),
    'js/site/tsconfig.json': '{}',
    'js/site/index.ts': 'export const answer: number = 42;\n',
    'apps/shop/project.json': `// Nx names it after its folder.\n${JSON.stringify({ targets: echo('shop') })}`,
    'collects/site/main.rkt': module('(require ping) ; (require shop)'),
    'collects/shop/main.rkt': module('(require site)'),
    'collects/ping/main.rkt': module('(require pong/part)'),
    'collects/pong/part.rkt': module(),
    'collects/pong/main.rkt': module('(require ping)'),
    'collects/we[i]rd: {a,b}/main.rkt': module('(require ping)'),
    'collects/broken/info.rkt': info('(define version "1" "2")'),
    'collects/broken/main.rkt': module(),
    'pkgs/named/info.rkt': info('(define collection "inner")'),
    'pkgs/named/project.json': '{ "name": "chosen" }',
    'pkgs/named/main.rkt': module('(require shop)'),
  });
  const { projects, edges } = await nxGraph(workspace);
  expect(edges).toEqual({
    broken: [],
    chosen: ['collects/shop'],
    'collects/shop': ['collects/site'],
    'collects/site': ['ping'],
    ping: ['pong'],
    pong: ['ping'],
    shop: [],
    site: ['ping'],
    'we_i_rd_ _a_b_': ['ping'],
  });
  expect(Object.keys(projects.site.targets)).not.toContain('compile');

  const { targets } = JSON.parse((await workspace.nx(['show', 'project', 'pong', '--json'])).stdout);
  expect(Object.keys(targets)).toEqual(
    expect.arrayContaining(['compile', 'setup', 'clean', 'pack', 'watch']),
  );
  for (const target of Object.values(targets)) expect(target).toHaveProperty('metadata.description');
  expect(targets.compile.metadata.description).toContain('through ping');

  await workspace.nx(['run-many', '-t', 'build']);
  expect(lastRun(workspace).ran.sort()).toEqual(['shop:build', 'site:build']);
  const { exitCode, output } = await workspace.nx(['run-many', '-t', 'compile'], { reject: false });
  expect([exitCode, output]).toEqual([1, expect.stringContaining('collects/broken/info.rkt:2:0: ')]);
  const built = workspace.list().filter((file) => file.endsWith('main_rkt.zo'));
  expect(built).toHaveLength(6);

  for (const file of built) workspace.remove(file);
  await workspace.nx(['run-many', '-t', 'compile', '--exclude', 'broken']);
  expect([lastRun(workspace).ran, built.filter((file) => !workspace.exists(file))]).toEqual([[], []]);
});

test('a package at the root skips node_modules, and its targets can be renamed and switched off', async () => {
  const workspace = await createWorkspace(
    {
      'info.rkt': info('(define collection "tally")'),
      'main.rkt': module('(require tally/private/sum)'),
      'private/sum.rkt': module(),
      'node_modules/other/info.rkt': info('(define collection "other")'),
      'node_modules/other/main.rkt': module('(unbound)'),
    },
    { pluginOptions: { targets: { compile: 'build', watch: false } } },
  );
  const { projects } = await nxGraph(workspace);
  expect(Object.keys(projects)).toEqual(['tally']);
  expect(Object.keys(projects.tally.targets).filter((name) => /build|compile|watch/.test(name))).toEqual([
    'build',
  ]);

  const run = ['run-many', '-t', 'setup', 'pack'];
  await workspace.nx(run);
  expect(lastRun(workspace).ran).toContain('tally:build');
  expect(workspace.list().filter((file) => /^[^.].*\.zo$/.test(file))).toEqual([
    'compiled/info_rkt.zo',
    'compiled/main_rkt.zo',
    'private/compiled/sum_rkt.zo',
  ]);
  const { stdout } = await workspace.plt(['unpack', '--list', 'dist/plt/tally.plt']);
  expect(stdout.match(/[\w.-]+\.\w+$/gm)).toEqual(['info.rkt', 'main.rkt', 'sum.rkt']);
  await workspace.nx(run);
  expect(lastRun(workspace).ran).toEqual([]);

  workspace.write(
    'nx.json',
    JSON.stringify({ plugins: [{ plugin: 'nx-plugin-plt', options: { colects: 'lib' } }] }),
  );
  const { exitCode, output } = await workspace.nx(['show', 'projects'], { reject: false });
  expect([exitCode, output]).toEqual([1, expect.stringContaining('has no option `colects`')]);
  expect(output).not.toMatch(/^\s+at .*:\d+/m);
});
