import { expect, test } from 'vitest';
import { createWorkspace } from './harness/index.ts';
import { base, computed, info, launcher } from './harness/sources.ts';
import { lastRun, nxGraph } from './nx-queries.ts';

test.for([{}, { targets: { compile: false } }])(
  "with the options %j, the input `bytecode` keeps a user's cached target current",
  async (pluginOptions) => {
    const show = {
      command: 'plt exec -- racket -l app > shown.txt',
      dependsOn: ['setup'],
      cache: true,
      inputs: ['bytecode'],
      outputs: ['{workspaceRoot}/shown.txt'],
    };
    const workspace = await createWorkspace(
      {
        // No scan can tell which variable this reads, so Nx restores bytecode that `setup` has to replace.
        'collects/stamp/main.rkt': computed('(getenv (string-upcase "release"))'),
        'collects/app/main.rkt': base('(require stamp) (display value)'),
        'collects/app/project.json': JSON.stringify({ targets: { show } }),
      },
      { pluginOptions },
    );
    const shown = [];
    for (const RELEASE of ['A', 'B', 'B']) {
      await workspace.nx(['run', 'app:show'], { env: { RELEASE } });
      shown.push([workspace.read('shown.txt'), lastRun(workspace).ran.includes('app:show')]);
    }
    expect(shown).toEqual([
      ['A', true],
      ['B', true],
      ['B', false],
    ]);
  },
);

test("nx release edits versions and dependents' bounds in place, as Racket spells them", async () => {
  const files = {
    'coins/info.rkt': '#lang info\r\n; The version.\r\n(define version   "1.2.3") ; é\r\n',
    'coins/main.rkt': base(''),
    'till-lib/info.rkt': info(`(define collection 'multi)
(define deps '("base"
               ["coins" #:version "1.2"])) ; "1.2"
(define build-deps (list (list "coins" '#:platform 'unix '#:version "1.0")))`),
    'till-lib/till/info.rkt': info(launcher('till')),
    'till-lib/till/main.rkt': base(''),
    'till-lib/drawer/main.rkt': base(''),
    'till/info.rkt': info(`(define collection 'multi) (define deps '(("till-lib" "0.0")))`),
    'collects/loose/main.rkt': base(''),
  };
  const release = { projects: ['tag:racket:package'], projectsRelationship: 'independent' };
  const workspace = await createWorkspace({
    ...files,
    'nx.json': JSON.stringify({ plugins: ['nx-plugin-plt'], release }),
  });
  await workspace.commit();
  expect((await nxGraph(workspace)).projects).toMatchObject({
    till: { projectType: 'application', tags: ['lang:racket', 'racket:package'] },
    loose: { projectType: 'library', tags: ['lang:racket'] },
  });

  for (const version of ['1.100.1', '2.0.0-rc.1']) {
    const { exitCode, output } = await workspace.nx(['release', 'version', version, '-p', 'coins'], {
      reject: false,
    });
    expect([exitCode, output]).toEqual([
      1,
      expect.stringContaining(`Racket accepts no version like ${version}`),
    ]);
  }
  expect((await workspace.run('git', ['status', '--porcelain'])).stdout).toBe('');

  await workspace.nx(['release', 'minor', '-p', 'coins', '--first-release', '--skip-publish']);
  expect(['coins', 'till-lib', 'till'].map((name) => workspace.read(`${name}/info.rkt`))).toEqual([
    files['coins/info.rkt'].replace('1.2.3', '1.3'),
    `${files['till-lib/info.rkt'].replace('"1.2"', '"1.3"').replace('"1.0"', '"1.3"')}(define version "0.0.1")\n`,
    files['till/info.rkt'].replace('0.0', '0.0.1'),
  ]);
  expect((await workspace.run('git', ['tag'])).stdout).toContain('coins@1.3.0');
  await workspace.run('raco', [
    'pkg',
    'install',
    '--no-setup',
    '--deps',
    'fail',
    'coins/',
    'till-lib/',
    'till/',
  ]);
});
