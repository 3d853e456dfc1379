import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { beforeAll, expect, inject, test } from 'vitest';
import { CHECKOUT, readManifest } from '../tools/package/checkout.ts';
import { writeTarball } from '../tools/package/tarball.ts';
import { installerEnvironment } from '../tools/sandbox/environment.ts';
import { lockedSpecifier } from '../tools/sandbox/installation.ts';
import { createWorkspace, type Workspace } from './harness/index.ts';

const tarball = inject('tarball');
const nx = lockedSpecifier('nx');
const subpaths = Object.keys(readManifest().exports)
  .filter((subpath) => subpath !== './package.json')
  .map((subpath) => join('nx-plugin-plt', subpath));

const SOURCES = {
  'package.json': '{ "name": "fresh", "private": true }',
  'nx.json': '{ "plugins": ["nx-plugin-plt"] }',
  'collects/words/main.rkt': '#lang racket/base (provide word) (define word "installed")',
  'collects/say/main.rkt': '#lang racket/base (require words) (displayln word)',
  'collects/say/info.rkt': `#lang info
    (define racket-launcher-names '("say"))
    (define racket-launcher-libraries '("main.rkt"))`,
};

beforeAll(async () => {
  if (!existsSync(tarball)) await writeTarball(tarball);
});

async function install(command: string, args: string[]) {
  const workspace = await createWorkspace(SOURCES, { bare: true, installed: false });
  // This shares npm's downloads with the harness's own install.
  const env = installerEnvironment(inject('installation'));
  await execa(command, args, { cwd: workspace.root, env, extendEnv: false });
  return workspace;
}

async function expectMainJobToRun(workspace: Workspace) {
  await workspace.nx(['run-many', '-t', 'setup']);
  expect(workspace.exists('collects/words/compiled/main_rkt.zo')).toBe(true);
  expect((await workspace.run('dist/bin/say')).stdout).toBe('installed');
  expect((await workspace.plt(['exec', '--', 'racket', '-l', 'say'])).stdout).toBe('installed');
  expect((await workspace.run('setup-plt', ['--help'])).stdout).toContain('setup-plt');
}

async function expectTypesToResolve(workspace: Workspace) {
  workspace.write({
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        module: 'nodenext',
        strict: true,
        noEmit: true,
        types: ['node'],
        typeRoots: [join(CHECKOUT, 'node_modules/@types')],
      },
      files: ['consumer.mts'],
    }),
    'consumer.mts': [
      ...subpaths.map((subpath, index) => `export * as library${index} from '${subpath}';`),
      `import { parseInfo } from 'nx-plugin-plt/info-reader';`,
      `export const wrong: number = parseInfo(new Uint8Array(), 'info.rkt').get('name');`,
    ].join('\n'),
  });
  const { stdout } = await workspace.run(join(CHECKOUT, 'node_modules/.bin/tsc'), [], { reject: false });
  // Nx's own declarations name packages that it does not install.
  const errors = stdout
    .split('\n')
    .filter((line) => /^\S/.test(line) && !/^[^(]*node_modules\/nx\//.test(line));
  expect(errors).toEqual([
    expect.stringMatching(/^consumer.mts.*Type 'Datum \| undefined' is not assignable/),
  ]);
}

test('after npm installs the tarball, the main job runs and every subpath loads, with its types', async () => {
  const workspace = await install('npm', ['install', '--save-dev', '--prefer-offline', nx, tarball]);
  await expectMainJobToRun(workspace);
  await expectTypesToResolve(workspace);

  const program = `for (const name of process.argv.slice(1)) console.log(Object.keys(require(name)).length > 0)`;
  const { stdout } = await workspace.run('node', ['--eval', program, ...subpaths]);
  expect(stdout.split('\n')).toEqual(subpaths.map(() => 'true'));
  const misuse = `try { require('nx-plugin-plt/sexp').readAll(')', 'a.rkt') } catch ({ name }) { console.log(name) }
    require('nx-plugin-plt/archive-format').readArchive('package.json').catch(({ name }) => console.log(name))`;
  expect((await workspace.run('node', ['--eval', misuse])).stdout).toBe('UserError\nUserError');
  expect(workspace.read('node_modules/nx-plugin-plt/dist/package/THIRD-PARTY-NOTICES.txt')).toMatch(
    /^commander [\d.]+ \(MIT\)\n[^]*Permission is hereby granted/m,
  );
});

test('after pnpm installs the tarball, the main job runs', async () => {
  const pnpm = join(CHECKOUT, 'node_modules/.bin/pnpm');
  await expectMainJobToRun(await install(pnpm, ['add', '--save-dev', nx, tarball]));
});

test('after npm installs this repository from git, the main job runs and the types are there', async () => {
  // The repository is a snapshot of the working tree, so that uncommitted changes are tested too.
  const repository = await createWorkspace({}, { bare: true, installed: false });
  const listing = await execa('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: CHECKOUT,
  });
  for (const file of listing.stdout.split('\0').filter((file) => file && existsSync(join(CHECKOUT, file)))) {
    cpSync(join(CHECKOUT, file), repository.path(file));
  }
  await repository.commit();

  const plugin = `nx-plugin-plt@git+${pathToFileURL(repository.root)}`;
  const workspace = await install('npm', ['install', '--save-dev', '--prefer-offline', nx, plugin]);
  await expectMainJobToRun(workspace);
  expect(workspace.exists('node_modules/nx-plugin-plt/dist/package/types/sexp/index.d.ts')).toBe(true);
});
