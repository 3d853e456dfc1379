import { chmodSync, cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { PackageServer } from '../tools/workspaces/package-server.ts';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { base, info } from './harness/sources.ts';
import { lastRun, nxGraph } from './nx-queries.ts';

const SHOP = {
  'coins/info.rkt': info(`(define version "1.2") (define deps '("base"))`),
  'coins/main.rkt': base('(provide coin) (define coin 5)'),
  'till-lib/info.rkt': info(`(define collection 'multi) (define deps '("base" ("coins" #:version "1.2")))`),
  'till-lib/till/main.rkt': base('(require coins) (display coin)'),
  'till-lib/drawer/main.rkt': base(''),
  'till/info.rkt': info(
    `(define collection 'multi) (define deps '("till-lib")) (define implies '("till-lib"))`,
  ),
};

/** Unpacks a zip with Racket, beside the workspace, and lists its files. */
async function unzipped(workspace: Workspace, zip: string, folder: string) {
  mkdirSync(workspace.path(folder));
  await workspace.run(
    'racket',
    ['-l', 'racket/base', '-l', 'file/unzip', '-e', `(unzip "${workspace.path(zip)}")`],
    {
      cwd: folder,
    },
  );
  return workspace.list(folder);
}

test('a zip has the files that raco pkg create --source takes and none of ours, the same in any checkout', async () => {
  const own = {
    'info.rkt': info(`(define collection "kite")
(define source-omit-files '("notes" "sub/big.bin")) (define source-keep-files '("doc/kept.txt" ".gitattributes"))`),
    'main.rkt': base(''),
    'sub/info.rkt': info(`(define source-omit-files '("local.txt"))`),
    ...Object.fromEntries(
      [
        'notes/a.txt',
        'sub/big.bin',
        'sub/local.txt',
        'sub/é ü.txt',
        'doc/kept.txt',
        'doc/index.html',
        'main.rkt~',
      ]
        .concat(['.gitattributes', '.github/ci.yml', '.dir-locals.el', '#x#', 'web/package.json', 'run.sh'])
        .map((file) => [file, '']),
    ),
  };
  const workspace = await createWorkspace(
    { ...own, 'project.json': '{}', '.env': 'KEY=1' },
    { pluginOptions: { packageName: 'kite' }, env: { PLT_STORE: 'store' } },
  );
  chmodSync(workspace.path('run.sh'), 0o755);
  symlinkSync('main.rkt', workspace.path('linked.rkt'));
  await workspace.commit();
  workspace.write(
    Object.fromEntries(Object.entries(own).map(([file, text]) => [`../peer/kite/${file}`, text])),
  );
  symlinkSync('main.rkt', workspace.path('../peer/kite/linked.rkt'));
  await workspace.run('raco', ['pkg', 'create', '--source', 'kite'], { cwd: '../peer' });

  await workspace.plt(['setup']);
  await workspace.plt(['pkg', 'create', '--catalog']);
  expect((await workspace.plt(['pkg', 'create'])).stdout).toBe('wrote dist/pkgs/kite.zip (10 files)');
  expect(await unzipped(workspace, 'dist/pkgs/kite.zip', '../ours')).toEqual(
    await unzipped(workspace, '../peer/kite.zip', '../theirs'),
  );
  const clone = await workspace.clone({ env: { TZ: 'Asia/Tokyo' } });
  expect(await clone.racketStarts(() => clone.plt(['pkg', 'create']))).toEqual([]);
  expect(readFileSync(clone.path('dist/pkgs/kite.zip'))).toEqual(
    readFileSync(workspace.path('dist/pkgs/kite.zip')),
  );

  const checksum = workspace.read('dist/pkgs/kite.zip.CHECKSUM');
  for (const [fields, message] of [
    [`(define deps '(1))`, /^info.rkt:2:\d+: `deps` has a bad entry/],
    [
      `(define source-omit-files '("/etc"))`,
      /^info.rkt:2:\d+: "\/etc" in `source-omit-files` is not a relative path/,
    ],
  ] as const) {
    workspace.write('info.rkt', info(fields));
    const { exitCode, stderr } = await workspace.plt(['pkg', 'create'], { reject: false });
    expect([exitCode, stderr]).toEqual([1, expect.stringMatching(message)]);
  }
  expect((await workspace.plt(['pkg', 'create', 'kit'], { reject: false })).stderr).toContain('it has kite');
  expect(workspace.read('dist/pkgs/kite.zip.CHECKSUM')).toBe(checksum);
});

test('raco and our lock install from the catalog on a static host, also after the next release', async () => {
  const workspace = await createWorkspace(SHOP);
  const server = await PackageServer.start(join(workspace.base, 'server'));
  onTestFinished(() => server.stop());
  const upload = () => cpSync(workspace.path('dist/pkgs/catalog'), server.folder, { recursive: true });
  const { output } = await workspace.nx([
    'run-many',
    '-t',
    'package',
    'pack',
    '--catalog',
    '--outputStyle=static',
  ]);
  expect(output).toMatch(/would take this one without coins\n.*`plt pkg create till-lib`/);
  expect(workspace.read('dist/pkgs/catalog/pkgs')).toBe('("coins" "till" "till-lib")\n');
  upload();

  const install = ['pkg', 'install', '--no-setup', '--catalog', server.url];
  const refused = await workspace.run('raco', [...install, '--deps', 'fail', 'dist/pkgs/till-lib.zip'], {
    reject: false,
  });
  expect([refused.exitCode, refused.stderr]).toEqual([
    1,
    expect.stringMatching(/missing dependencies[^]*coins/),
  ]);
  await workspace.run('raco', [...install, '--auto', 'till']);
  expect((await workspace.run('racket', ['-l', 'till'])).stdout).toBe('5');

  const user = await createWorkspace(
    { 'app/info.rkt': info(`(define deps '("till"))`), 'app/main.rkt': base('(require till)') },
    { env: { PLT_CATALOGS: server.url } },
  );
  await user.plt(['pkg', 'lock']);
  expect((await user.plt(['pkg', 'find', 'drawer'])).stdout).toContain('till-lib');
  await user.commit();
  await workspace.commit();
  workspace.write('coins/main.rkt', base('(provide coin) (define coin 6)'));
  await workspace.nx(['affected', '-t', 'package', '--catalog']);
  expect(lastRun(workspace).all).toContain('coins:package');
  expect(workspace.list('dist/pkgs/catalog/archives/coins')).toHaveLength(2);
  upload();
  const later = await user.clone();
  const value = async () => {
    await later.plt(['setup']);
    return (await later.plt(['exec', '--', 'racket', '-l', 'app'])).stdout;
  };
  expect(await value()).toBe('5');
  await later.plt(['pkg', 'update']);
  expect(await value()).toBe('6');
});

test("a user's own target of the same name is left as it was", async () => {
  const workspace = await createWorkspace({
    ...SHOP,
    'coins/project.json': JSON.stringify({ targets: { package: {} } }),
  });
  const executors = async (targetDefaults: object) => {
    workspace.write('nx.json', JSON.stringify({ plugins: ['nx-plugin-plt'], targetDefaults }));
    const { projects } = await nxGraph(workspace);
    return ['coins', 'drawer'].map((name) => projects[name].targets.package?.executor);
  };
  expect(await executors({ package: { command: 'echo mine' } })).toEqual(['nx:run-commands', undefined]);
  const cached = { package: { cache: true, inputs: ['default'] } };
  expect((await executors(cached))[1]).toBeUndefined();
  expect((await executors({ ...cached, 'nx-plugin-plt:package': {} }))[1]).toBe('nx-plugin-plt:package');
});
