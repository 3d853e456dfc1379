// A package at the workspace's root contains `.setup-plt/`, and Racket gives a file to the first linked package that
// contains it, in the order of a hash table. `app` comes before `zzpawn-lib` there, and after `zzcup-lib`.
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { PackageServer } from '../tools/workspaces/package-server.ts';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { base, info } from './harness/sources.ts';

const pkg = (collection: string, deps = '', build = '') =>
  info(`(define collection "${collection}") (define deps '("base" ${deps})) (define build-deps '(${build}))`);

const BOTH = '"zzcup-lib" "zzpawn-lib"';

let server: PackageServer;
let origin: Workspace;

async function verdictsIn(workspace: Workspace) {
  const { exitCode, output } = await workspace.plt(['setup', '--check-pkg-deps', '--unused-pkg-deps'], {
    reject: false,
  });
  return [exitCode, ...(output.match(/(undeclared|unused) dependency .*/g) ?? []).sort()];
}

beforeAll(async () => {
  origin = await createWorkspace(
    {
      'info.rkt': pkg('app', `${BOTH} "zzbox"`),
      'main.rkt': base('(require zzbox zzcup (prefix-in pawn: zzpawn)) (display pawn:text)'),
    },
    { pluginOptions: { packageName: 'app' } },
  );
  server = await PackageServer.start(join(origin.base, 'server'));
  const archived = (name: string, files: Record<string, string>) =>
    server.list(name, server.archive(`${name}.tgz`, files));
  for (const name of ['zzcup', 'zzpawn'])
    archived(`${name}-lib`, {
      'info.rkt': pkg(name),
      'main.rkt': base('(require "private/data.rkt") (provide text)'),
      'private/data.rkt': base(`(require racket/runtime-path) (provide text)
(define-runtime-path file "data.txt") (define text (call-with-input-file file read-line))`),
      'private/data.txt': name,
    });
  archived('zzbox', {
    'info.rkt': pkg('zzbox', BOTH),
    'main.rkt': base('(require (only-in zzcup) (only-in zzpawn))'),
  });
  origin.env.PLT_CATALOGS = server.url;
  await origin.plt(['pkg', 'lock']);
  await origin.commit();
});
afterAll(() => server.stop());

const clone = () =>
  origin.clone({ env: { PLT_CATALOGS: server.url, PLT_STORE: join(origin.base, 'shared') } });
const runApp = async (workspace: Workspace) =>
  (await workspace.plt(['exec', '--', 'racket', '-l', 'app'])).stdout;

test('Racket knows the collection paths of locked modules, so another checkout reuses their bytecode', async () => {
  const first = await clone();
  expect((await first.plt(['setup'])).output).not.toContain('holds the path of this checkout');
  const ask = `(for ([name '("zzcup" "zzpawn")]) (write (path->module-path (collection-file-path "main.rkt" name))))`;
  const racket = ['racket', '-l', 'racket/base', '-l', 'setup/collects', '-e', ask];
  expect((await first.plt(['exec', '--', ...racket])).stdout).toBe(
    '(lib "zzcup/main.rkt")(lib "zzpawn/main.rkt")',
  );

  const second = await clone();
  expect((await second.plt(['setup', '-v'])).output).not.toContain('compiling');
  expect(await runApp(second)).toBe('zzpawn');
  expect(await second.racketStarts(() => second.plt(['setup']))).toEqual([]);
});

test("a root package with another name does not get locked bytecode that may hold this one's", async () => {
  await (await clone()).plt(['setup']);
  const other = await clone();
  other.write('nx.json', other.read('nx.json').replace('"app"', '"other"'));
  expect((await other.plt(['setup', '-v'])).output).toMatch(/compiling .*zzpawn-lib\/zzpawn\/main.rkt/);
});

test('locked packages are unpacked again, with no download, when a package moves to the root or away', async () => {
  const workspace = await clone();
  const move = async (from: string, to: string) => {
    for (const file of ['info.rkt', 'main.rkt']) {
      workspace.write(to + file, workspace.read(from + file));
      workspace.remove(from + file);
    }
    await workspace.plt(['setup']);
    expect(await runApp(workspace)).toBe('zzpawn');
    return workspace.list('.setup-plt/pkgs/zzpawn-lib').filter((file) => file.endsWith('main.rkt'));
  };
  await workspace.plt(['setup']);
  server.requests.length = 0;
  expect(await move('', 'app/')).toEqual(['main.rkt']);
  expect(await move('app/', '')).toEqual(['zzpawn/main.rkt']);
  expect(server.requests).toEqual([]);
});

test('a locked package that the root package imports is not called unused', async () => {
  expect(await verdictsIn(await clone())).toEqual([0]);
});

test('an undeclared import of a locked package fails the check, whether it is needed to run or to build', async () => {
  const workspace = await clone();
  workspace.write('info.rkt', pkg('app', '"zzbox" "zzcup-lib"'));
  expect(await verdictsIn(workspace)).toEqual([1, 'undeclared dependency of `app` on `zzpawn-lib`']);
  workspace.write('main.rkt', base('(require zzbox zzcup) (module+ test (require zzpawn))'));
  expect(await verdictsIn(workspace)).toEqual([
    1,
    'undeclared dependency of `app` on `zzpawn-lib` for build',
  ]);
});

test("so does one of the user's packages that is installed inside the checkout", async () => {
  const workspace = await createWorkspace(
    {
      'info.rkt': pkg('app'),
      'main.rkt': base('(require zzpawn)'),
      '../zzpawn-lib/info.rkt': pkg('zzpawn'),
      '../zzpawn-lib/main.rkt': base(''),
    },
    { pluginOptions: { packageName: 'app' } },
  );
  workspace.env.PLTADDONDIR = workspace.path('.racket');
  const install = ['pkg', 'install', '--no-setup', '--deps', 'force', '--copy'];
  await workspace.run('raco', [...install, workspace.path('../zzpawn-lib')]);
  expect(await verdictsIn(workspace)).toEqual([1, 'undeclared dependency of `app` on `zzpawn-lib`']);
  workspace.write('info.rkt', pkg('app', '"zzpawn-lib"'));
  expect(await verdictsIn(workspace)).toEqual([0]);
});
