import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../tools/package/checkout.ts';
import { createWorkspace } from './harness/index.ts';

const INIT = ['generate', 'nx-plugin-plt:init'];
const COLLECTION = ['generate', 'nx-plugin-plt:collection'];
const MODULE = '#lang racket/base\n';

test("init registers the plugin, keeps the user's text, names the collections, and changes nothing a second time", async () => {
  const workspace = await createWorkspace({
    'nx.json': '{\r\n\t// Ours\r\n\t"defaultBase": "main"\r\n}\r\n',
    '.gitignore': '/node_modules/\r\n.nx/cache\r\n*.log',
    'collects/tally/main.rkt': MODULE,
    'libs/tally-chart/info.rkt': '#lang info\n(define collection "chart")\n',
  });
  const { stdout } = await workspace.nx(INIT);
  expect(stdout).toMatch(
    /Found 2 Racket collections:\n +chart +libs\/tally-chart\n +tally +collects\/tally\n/,
  );
  expect(workspace.read('nx.json')).toBe(
    '{\r\n\t// Ours\r\n\t"defaultBase": "main",\r\n\t"plugins": [\r\n\t\t"nx-plugin-plt"\r\n\t]\r\n}\r\n',
  );
  expect(workspace.read('.gitignore')).toMatch(
    /^\/node_modules\/\r\n.nx\/cache\r\n\*.log\r\n\r\n#.*\r\ncompiled\/\r\ndist\/bin\r\ndist\/plt\r\ndist\/docs\r\n(dist\/\w+\r\n)*\/.setup-plt\r\n$/,
  );

  await workspace.commit();
  await workspace.nx(INIT);
  expect((await workspace.run('git', ['status', '--porcelain'])).stdout).toBe('');
});

test("init writes a workflow on request, and keeps one of the user's", async () => {
  const options = { targets: { docs: false, test: 'check it' } };
  const workspace = await createWorkspace(
    { 'yarn.lock': '# yarn lockfile v1\n' },
    { pluginOptions: options },
  );
  const file = '.github/workflows/racket.yml';
  await workspace.nx([...INIT, '--workflow']);
  expect(workspace.read(file)).toContain(' ~/.cache/nx-plugin-plt\n');
  expect(workspace.read(file)).toContain(`run: "yarn nx run-many -t setup check-deps 'check it'"\n`);
  workspace.write(file, 'mine');
  expect((await workspace.nx([...INIT, '--workflow'])).output).toContain(`${file} exists`);
  expect(workspace.read(file)).toBe('mine');

  const earlier = readFileSync(join(CHECKOUT, 'packages/project-init/test/samples/racket.v1.yml'), 'utf8');
  const weekly = '.github/workflows/racket-weekly.yml';
  workspace.write(file, earlier);
  workspace.remove(weekly);
  expect((await workspace.plt(['init'])).stderr).toMatch(/drop -x[^]*weekly check[^]*init --update-workflow/);
  expect(workspace.read(file)).toBe(earlier);
  await workspace.nx([...INIT, '--update-workflow']);
  expect([workspace.read(file).includes(' -x'), workspace.exists(weekly)]).toEqual([false, true]);
  expect((await workspace.plt(['init'])).stderr).toBe('');
});

test('from an empty folder, the generators give collections that build, pass their tests and leave git clean', async () => {
  const workspace = await createWorkspace({ 'package.json': '{ "name": "fresh" }' }, { bare: true });
  expect((await workspace.nx(INIT)).stdout).toContain('nx g nx-plugin-plt:collection');
  await workspace.nx([...COLLECTION, 'tally']);
  await workspace.nx([...COLLECTION, 'hello', '--kind=program']);
  await workspace.commit();

  const { stdout } = await workspace.nx(['run-many', '-t', 'setup', 'test', '--output-style=static']);
  expect(stdout.match(/^1 test passed/gm)).toHaveLength(2);
  expect((await workspace.run('dist/bin/hello', ['Racket'])).stdout).toBe('Hello, Racket!');
  expect(workspace.exists('dist/bin/tally')).toBe(false);
  expect((await workspace.run('git', ['status', '--porcelain'])).stdout).toBe('');
});

test("the generators follow the plugin's options", async () => {
  const workspace = await createWorkspace(
    { '.gitignore': '' },
    { pluginOptions: { collects: ['src/racket'] } },
  );
  const before = workspace.read('nx.json');
  await workspace.nx([...COLLECTION, 'tally']);
  expect(workspace.list('src')).toEqual(['racket/tally/info.rkt', 'racket/tally/main.rkt']);
  expect((await workspace.nx(INIT)).stdout).toMatch(/tally +src\/racket\/tally/);
  expect(workspace.read('nx.json')).toBe(before);
});

test('a dry run of init writes nothing', async () => {
  const workspace = await createWorkspace({ 'nx.json': '{}', 'collects/tally/main.rkt': MODULE });
  const before = workspace.list();
  expect((await workspace.nx([...INIT, '--dry-run'])).stdout).toContain('UPDATE nx.json');
  expect(workspace.read('nx.json')).toBe('{}');
  expect(workspace.list()).toEqual(before);
});

test.each([
  ['../escape', 'cannot name a collection'],
  ['a"b', 'cannot name a collection'],
  ['tally', 'collects/tally: this folder exists already'],
])('the collection generator refuses the name %s, and writes nothing', async (name, message) => {
  const workspace = await createWorkspace({ 'collects/tally/main.rkt': MODULE });
  await workspace.commit();
  const { exitCode, output } = await workspace.nx([...COLLECTION, name], { reject: false });
  expect(exitCode).toBe(1);
  expect(output).toContain(message);
  expect(output).not.toMatch(/^\s+at /m);
  expect((await workspace.run('git', ['status', '--porcelain'])).stdout).toBe('');
});
