import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bytecodeFiles, listFiles, ourLaunchers } from '../tools/workspaces/outputs.ts';
import { bytecodeFolders, findRacketInstallation } from '../tools/workspaces/racket-installation.ts';
import { racoLaunchers, racoSetupArguments, registerPackages } from '../tools/workspaces/raco-peer.ts';
import { copyPackages, hidePackages, PACKAGE_SETS } from '../tools/workspaces/real-packages.ts';
import { createWorkspace } from './harness/index.ts';
import { observe, runTasks } from './harness/observe.ts';

test('ten real packages get the bytecode and launchers that raco setup makes', async () => {
  const [ours, peer] = [await createWorkspace(), await createWorkspace({}, { installed: false })];
  const racket = await findRacketInstallation(ours.env);
  const installed = () =>
    bytecodeFolders(racket).flatMap((folder) =>
      listFiles(folder).map((file) => `${file} ${statSync(join(folder, file)).ctimeMs}`),
    );
  const before = installed();
  for (const { root } of [ours, peer]) copyPackages(racket, PACKAGE_SETS.small, root);

  // Ours is built with the installed copies in sight, which it must neither use nor touch.
  await runTasks(ours);
  expect(installed()).toEqual(before);
  const addon = peer.path('../addon');
  const env = { ...hidePackages(racket, PACKAGE_SETS.small, peer.path('../racket')), PLTADDONDIR: addon };
  await registerPackages(peer.root, { ...peer.env, ...env });
  await peer.run('raco', racoSetupArguments(PACKAGE_SETS.small, 2), { env });

  const bytecode = bytecodeFiles(ours.path('pkgs'));
  expect(bytecode.length).toBeGreaterThan(90);
  expect(bytecode).toEqual(bytecodeFiles(peer.path('pkgs')));
  expect(ourLaunchers(ours.root)).toEqual(racoLaunchers(addon));
  expect(bytecode.filter((file) => readFileSync(ours.path(`pkgs/${file}`)).includes(ours.base))).toEqual([]);

  const starts = await ours.racketStarts(async () => expect((await runTasks(ours)).missed).toEqual([]));
  expect(starts).toEqual([]);
  expect((await observe(ours, ['racklog %true', 'datalog make-theory'])).fromSource).toEqual([]);
  const where = await ours.plt([
    'exec',
    '--',
    'racket',
    '-l',
    'racket/base',
    '-l',
    'racklog',
    '-e',
    '(display (collection-file-path "main.rkt" "racklog"))',
  ]);
  expect(where.stdout).toBe(ours.path('pkgs/racklog/main.rkt'));
  expect((await ours.run('dist/bin/mzpp', [], { input: '<< (+ 1 2) >>\n' })).stdout).toBe('3');
});
