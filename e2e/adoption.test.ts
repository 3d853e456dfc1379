// The workflow's own `run` lines, on a runner that has nothing of the machine where `init` ran.
import { copyFileSync, existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, expect, inject, test } from 'vitest';
import { parse } from 'yaml';
import { CHECKOUT } from '../tools/package/checkout.ts';
import { writeTarball } from '../tools/package/tarball.ts';
import { installerEnvironment } from '../tools/sandbox/environment.ts';
import { lockedSpecifier } from '../tools/sandbox/installation.ts';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { base, info } from './harness/sources.ts';

const WORKFLOW = '.github/workflows/racket.yml';
const COPY = '.nx-plugin-plt/nx-plugin-plt.tgz';
const PNPM = join(CHECKOUT, 'node_modules/.bin/pnpm');
const KITE = {
  'package.json': '{ "name": "kite", "private": true }\n',
  'info.rkt': info(`(define collection "kite") (define deps '("base"))`),
  'main.rkt': base('(module+ test (displayln "tested"))'),
  'program.rkt': base('(error "only a test submodule may run")'),
  '.github/workflows/ci.yml': 'on: push\njobs:\n  test:\n    steps:\n      - run: raco test -x -p kite\n',
  '../catalog/pkg/.keep': '',
};

interface Step {
  run?: string;
  uses?: string;
  if?: string;
  with?: Record<string, string>;
}

const stepsOf = (workspace: Workspace): Step[] => parse(workspace.read(WORKFLOW)).jobs.build.steps;

beforeAll(async () => {
  if (!existsSync(inject('tarball'))) await writeTarball(inject('tarball'));
});

/** A repository whose package.json and lock name a tarball beside it. */
async function adopting(files: Record<string, string>, install: (tarball: string) => string[]) {
  const workspace = await createWorkspace(files, {
    bare: true,
    installed: false,
    env: { PLT_CATALOGS: '../catalog' },
  });
  const tarball = workspace.path('../my plugin (1).tgz');
  copyFileSync(inject('tarball'), tarball);
  const [command, ...args] = install(tarball);
  await execa(command, args, {
    cwd: workspace.root,
    env: installerEnvironment(inject('installation')),
    extendEnv: false,
  });
  return workspace;
}

/** Gives the clone, and a shell in it with an empty home folder and npm cache. */
async function runner(workspace: Workspace) {
  await workspace.commit();
  workspace.remove('../my plugin (1).tgz');
  const clone = await workspace.clone();
  const PATH = [clone.env.PATH, join(PNPM, '..')].join(delimiter);
  const env = { ...installerEnvironment(clone.base), CI: 'true', PATH, NX_CACHE_DIRECTORY: undefined };
  const shell = (line: string, more = {}) =>
    clone.run('bash', ['-e', '-c', line], { env: { ...env, ...more } });
  return { clone, home: env.HOME, shell };
}

/** The variables that the job has when the weekly workflow calls it. */
function weeklyVariables(workspace: Workspace) {
  const { uses, with: inputs } = parse(workspace.read('.github/workflows/racket-weekly.yml')).jobs.verify;
  const { env, on } = parse(workspace.read(uses));
  expect([uses, on.schedule]).toEqual([`./${WORKFLOW}`, undefined]);
  return { PLT_VERIFY: env.PLT_VERIFY.replace('${{ inputs.verify }}', inputs.verify) };
}

test('without Nx, `plt init` gives a workflow that is green in a clone, weekly run included', async () => {
  const workspace = await adopting({ ...KITE, '.gitignore': '*.tgz\n' }, (tarball) => [
    'npm',
    'install',
    '-D',
    tarball,
  ]);
  expect((await workspace.plt(['init', '--pages'])).stdout).toMatch(
    /^Changed .gitignore\n[^]*Found 1 Racket collection:[^]*plt setup$/,
  );
  await workspace.plt(['pkg', 'lock']);
  const { clone, home, shell } = await runner(workspace);
  expect((await workspace.plt(['init'])).output).toMatch(/^Found 1/);
  expect([clone.exists(COPY), clone.exists('nx.json')]).toEqual([true, false]);

  const steps = stepsOf(clone);
  const outputs = [];
  for (const { run } of steps) if (run) outputs.push((await shell(run)).output);
  expect(outputs.join('\n')).toMatch(/test files +1 run\n/);
  const weekly = await shell(String(steps.findLast(({ run }) => run)?.run), weeklyVariables(clone));
  expect(weekly.output).toMatch(/verified .*1 test file: no difference/);
  expect((await clone.run('git', ['status', '--porcelain'])).stdout).toBe('');
  const save = steps.find(({ uses }) => uses?.startsWith('actions/cache/save'));
  expect([
    save?.if,
    existsSync(join(String(save?.with?.path.split('\n')[0].replace('~', String(home))), 'v1')),
  ]).toEqual(['${{ !cancelled() }}', true]);
  expect(parse(clone.read(WORKFLOW)).jobs.pages.needs).toBe('build');
});

test('with Nx, the generator does the same, and leaves Nx nothing to ask', async () => {
  const workspace = await adopting(KITE, (tarball) => [
    'npm',
    'install',
    '-D',
    '--prefer-offline',
    lockedSpecifier('nx'),
    tarball,
  ]);
  await workspace.nx(['generate', 'nx-plugin-plt:init', '--workflow']);
  await workspace.plt(['pkg', 'lock']);
  const { clone, shell } = await runner(workspace);
  expect(JSON.parse(clone.read('nx.json'))).toEqual({ analytics: false, plugins: ['nx-plugin-plt'] });
  const outputs = [];
  for (const step of stepsOf(clone)) if (step.run) outputs.push((await shell(step.run)).output);
  expect(outputs.at(-1)).toMatch(/Successfully ran targets setup, check-deps, test/);
});

test("pnpm's lock is pointed at the copy too, and a workspace that uses racket/gui gets a display", async () => {
  const workspace = await adopting({ ...KITE, 'window.rkt': '#lang racket/gui\n' }, (tarball) => [
    PNPM,
    'add',
    '-D',
    '--config.auto-install-peers=false',
    tarball,
  ]);
  await workspace.plt(['init', '--workflow']);
  const { clone, shell } = await runner(workspace);
  await shell('pnpm install --frozen-lockfile --config.auto-install-peers=false && pnpm exec plt --help');
  expect(stepsOf(clone).map(({ run }) => run)).toContain('xvfb-run --auto-servernum pnpm exec plt ci -x');
});

test('an install that no clone can repeat is a warning', async () => {
  const workspace = await createWorkspace({
    'package.json': '{ "devDependencies": { "nx-plugin-plt": "file:../gone.tgz" } }',
  });
  expect((await workspace.plt(['init'])).stderr).toContain('from ../gone.tgz, which a clone will not have');
  workspace.write('package.json', '{ "devDependencies": { "nx": "24" } }');
  expect((await workspace.plt(['init', '--workflow'])).stderr).toContain('so the workflow cannot install it');
});
