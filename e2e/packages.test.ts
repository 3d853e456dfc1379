import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { PackageServer } from '../tools/workspaces/package-server.ts';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { base, info } from './harness/sources.ts';

const pkg = (collection: string, deps: string, more = '') =>
  info(
    `(define collection ${collection === 'multi' ? "'multi" : `"${collection}"`}) (define deps '("base" ${deps})) ${more}`,
  );
const value = (expression: string, requires = '') =>
  base(`(require ${requires}) (provide value) (define value ${expression})`);

const dice = (sides: number) => ({
  'info.rkt': pkg('multi', '', `(define version "1.${sides}") (define build-deps '("probe" "ornament"))`),
  // Its bytecode is different each time that it is compiled.
  'dice/main.rkt': base(`(require (for-syntax racket/base)) (provide sides) (define sides ${sides})
(define-syntax (hidden stx) #\`(define #,(string->symbol (format "tmp~a" (random 1000000))) (box 0))) (hidden)
(module+ test (require probe))`),
  'dice/unused.rkt': base('(this does not compile)'),
  'dice/scribblings/dice.scrbl': '#lang scribble/manual\n@(require ornament)\n',
  'cup/main.rkt': value('0'),
});

const FILES = {
  'app/info.rkt': pkg('app', '"dice" "plugs" ("elsewhere" #:platform windows)'),
  'app/main.rkt': base(`(require dice setup/getinfo)
(displayln (list sides
                 (dynamic-require (string->symbol (string-append "plug" "in")) 'value)
                 (length (find-relevant-directories '(plugs)))))`),
  'app/scribblings/checks.rkt': base('(require cup) (module+ test (unless (zero? value) (error "wrong")))'),
  'aside/info.rkt': pkg('aside', '"tool"'),
  'aside/main.rkt': value('0'),
};

let server: PackageServer;
let origin: Workspace;
const asked = () => server.requests.splice(0).map((path) => path.replace(/^\/(files\/)?|\.(git|tgz).*/g, ''));
const runApp = async (workspace: Workspace) =>
  (await workspace.plt(['exec', '--', 'racket', '-l', 'app'])).stdout;
const cloneWith = (store: string, env = {}) =>
  origin.clone({ env: { PLT_CATALOGS: server.url, PLT_STORE: join(origin.base, store), ...env } });

beforeAll(async () => {
  origin = await createWorkspace(FILES);
  server = await PackageServer.start(join(origin.base, 'server'));
  const archived = (name: string, files: Record<string, string>) =>
    server.list(name, server.archive(`${name}.tgz`, files));
  archived('dice', {
    'info.rkt': pkg('multi', '"dice-lib" "dice-doc"', `(define implies '("dice-lib" "dice-doc"))`),
  });
  server.list('dice-lib', server.commit('dice-lib', dice(6)));
  archived('dice-doc', { 'info.rkt': pkg('dice', '"ornament"'), 'guide.scrbl': '#lang scribble/manual\n' });
  for (const name of ['probe', 'gauge', 'ornament', 'elsewhere'])
    archived(name, { 'info.rkt': pkg(name, ''), 'main.rkt': value('0') });
  archived('plugs', {
    'info.rkt': pkg('plugs', '"plugin" "ornament"', `(define implies '("plugin"))`),
    'plugs.scrbl': '',
  });
  archived('plugin', {
    'info.rkt': pkg('plugin', '', `(define build-deps '("gauge")) (define plugs #t)`),
    'main.rkt': `${value('"plugged"')}(module+ test (require gauge))`,
  });
  archived('tool', {
    'info.rkt': pkg(
      'tool',
      '',
      `(define raco-commands '(("zztool" tool/command "" #f))) (define copy-foreign-libs '("libtool.so"))
(define install-collection "install.rkt") (define racket-launcher-names '("tool")) (define racket-launcher-libraries '("command.rkt"))`,
    ),
    'command.rkt': base(`(require setup/dirs racket/file)
(displayln (list (file->string (build-path (find-user-lib-dir) "libtool.so")) (file->string (collection-file-path "made.txt" "tool"))))`),
    'install.rkt': base(`(provide installer)
(define (installer home folder) (with-output-to-file (build-path folder "made.txt") #:exists 'replace (lambda () (display "installed"))))`),
    'libtool.so': 'native',
  });
  Object.assign(origin.env, { PLT_CATALOGS: server.url, PLT_STORE: join(origin.base, 'locking') });
  await origin.plt(['pkg', 'lock']);
  await origin.commit();
});
afterAll(() => server.stop());

test('a fresh clone fetches and compiles only what it reaches, and the next one takes it all from the store', async () => {
  const first = await cloneWith('store');
  asked();
  const { output } = await first.nx(['run-many', '-t', 'setup', '--output-style=static']);
  expect(output.match(/Running \d+ tasks with nx-plugin-plt:build/g), output).toHaveLength(1);
  expect([...new Set(asked())].sort()).toEqual(['dice-lib', 'gauge', 'plugin', 'probe', 'tool']);
  expect(first.list('.setup-plt/pkgs').filter((file) => file.endsWith('.zo'))).toEqual([
    'dice-lib/cup/compiled/main_rkt.zo',
    'dice-lib/dice/compiled/main_rkt.zo',
    'probe/compiled/main_rkt.zo',
    'tool/compiled/command_rkt.zo',
    'tool/compiled/info_rkt.zo',
    'tool/compiled/install_rkt.zo',
  ]);
  expect(await runApp(first)).toBe('(6 plugged 1)');
  expect((await first.plt(['exec', '--', 'raco', 'zztool'])).stdout).toBe('(native installed)');
  expect(first.list('dist')).toEqual([]);
  expect(await first.racketStarts(() => first.plt(['setup']))).toEqual([]);

  const second = await cloneWith('store');
  expect((await second.plt(['setup', '-v'])).output).not.toMatch(/compiling/);
  expect(await runApp(second)).toBe('(6 plugged 1)');

  second.write('.setup-plt/pkgs/plugin/main.rkt', value('"edited"'));
  second.write('aside/info.rkt', pkg('aside', ''));
  await second.plt(['setup']);
  expect(await runApp(second)).toBe('(6 plugged 1)');
  expect(second.exists('.setup-plt/pkgs/tool')).toBe(false);
  expect(asked()).toEqual([]);
});

test('a package at the root is compiled in one batch with its locked packages, and follows the lock', async () => {
  const clone = await cloneWith('store');
  for (const folder of ['app', 'aside']) clone.remove(folder);
  clone.write({ 'info.rkt': pkg('app', '"dice"'), 'main.rkt': base('(require dice) (display sides)') });
  const { output } = await clone.nx(['run', 'app:setup', '--output-style=static']);
  expect(output.match(/Running \d+ tasks with nx-plugin-plt:build/g), output).toHaveLength(1);
  expect(await runApp(clone)).toBe('6');

  const lock = JSON.parse(clone.read('pkgs.lock.json'));
  lock.packages['dice-lib'].sha256 = '0'.repeat(64);
  await clone.commit();
  clone.write('pkgs.lock.json', JSON.stringify(lock));
  const affected = await clone.nx(['show', 'projects', '--affected', '-t', 'compile', '--base=HEAD']);
  expect(affected.stdout).toContain('app');
});

test('a mirror takes the place of every server', async () => {
  const mirror = join(origin.base, 'mirror');
  expect((await origin.plt(['pkg', 'mirror', mirror])).stdout).toMatch(/holds 10 packages/);
  const clone = await cloneWith('mirrored', { PLT_CATALOGS: mirror });
  asked();
  await clone.plt(['setup', '--no-zo', '--no-install']);
  expect(await runApp(clone)).toBe('(6 plugged 1)');
  expect(asked()).toEqual([]);
});

test('a checkout overrides a locked package, whose pin waits for it to go', async () => {
  const clone = await cloneWith('store');
  clone.write({
    'probe/info.rkt': pkg('probe', '"dice-lib"'),
    'probe/main.rkt': value('1'),
    'probe/more.rkt': base('(require dice)'),
  });
  await clone.plt(['pkg', 'lock', '--check']);
  await clone.nx(['run', 'app:setup']);
  expect([clone.exists('.setup-plt/pkgs/probe'), clone.exists('probe/compiled/main_rkt.zo')]).toEqual([
    false,
    true,
  ]);
  expect((await clone.plt(['pkg', 'tree', 'gauge'])).stdout.replace(/ \(\w{8}\)/g, '')).toBe(
    'gauge\n└─ plugin [build]\n   └─ plugs\n      └─ app (workspace)',
  );
});

test('nothing moves until it is updated, which affects only its dependents; a fault keeps the last good build', async () => {
  const clone = await cloneWith('store');
  await clone.plt(['setup']);
  server.list('dice-lib', server.commit('dice-lib', dice(8)));
  asked();
  expect((await clone.plt(['pkg', 'lock'])).stdout).toBe('pkgs.lock.json is up to date, with 10 packages');
  expect(asked()).toEqual([]);

  const elsewhere = { env: { PLT_STORE: join(clone.base, 'other') } };
  expect((await clone.plt(['pkg', 'update', 'dice'], elsewhere)).stdout).toMatch(
    /^~ dice-lib 1\.6 \(\w{8}\) → 1\.8 \(\w{8}\)\nWrote/,
  );
  const lock = clone.read('pkgs.lock.json');
  server.intercept = (_request, response) => Boolean(response.writeHead(403).end());
  const failed = await clone.plt(['setup'], { reject: false });
  server.intercept = undefined;
  expect(failed.exitCode).toBe(1);
  expect(failed.stderr).toMatch(
    /package `dice-lib`: cannot get http.*403\n +asked for by: app → dice → dice-lib \(app\/info.rkt:2:/,
  );
  expect([clone.read('pkgs.lock.json'), clone.exists('app/compiled/main_rkt.zo')]).toEqual([lock, true]);
  expect(await runApp(clone)).toBe('(6 plugged 1)');

  await clone.commit();
  const { stdout } = await clone.nx([
    'affected',
    '-t',
    'setup',
    '--base=HEAD~1',
    '--head=HEAD',
    '--output-style=static',
  ]);
  expect(stdout).toMatch(/app:setup/);
  expect(stdout).not.toMatch(/aside:|pkg\/tool:/);
  expect(await runApp(clone)).toBe('(8 plugged 1)');
});
