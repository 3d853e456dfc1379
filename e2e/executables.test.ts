import { hash } from 'node:crypto';
import { chmodSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, inject, onTestFinished, test } from 'vitest';
import { PackageServer } from '../tools/workspaces/package-server.ts';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { base, info, launcher } from './harness/sources.ts';
import { lastRun } from './nx-queries.ts';

const fingerprints = (workspace: Workspace, folder: string) =>
  workspace.list(folder).map((file) => {
    const path = workspace.path(`${folder}/${file}`);
    return `${file} ${statSync(path).mode.toString(8)} ${hash('sha1', readFileSync(path))}`;
  });

/** Moves the programs out, deletes the workspace, and gives a way to run one with an empty environment. */
function deploy(workspace: Workspace) {
  const moved = join(workspace.base, 'moved here');
  renameSync(workspace.path('dist/exe'), moved);
  rmSync(workspace.root, { recursive: true });
  return async (name: string, ...args: string[]) =>
    (await execa(join(moved, name, 'bin', name), args, { cwd: '/', env: {}, extendEnv: false })).stdout;
}

test('a program runs alone with its run-time files, locked packages and foreign library, and is the same from any checkout', async () => {
  const server = await PackageServer.start(mkdtempSync(join(inject('scratch'), 'server-')));
  onTestFinished(() => server.stop());
  const fields = `(define collection "shop") (define deps '("coins")) (define copy-foreign-libs '("libtwice.so"))
(define compile-omit-paths '("formats/omitted.rkt")) (define test-omit-paths '("formats")) ${launcher('shop')}`;
  const workspace = await createWorkspace(
    {
      'info.rkt': info(fields),
      'main.rkt': base(`(require coins ffi/unsafe racket/runtime-path)
(define-runtime-path here ".")
(define (format-named name) (dynamic-require (string->symbol (string-append "shop/formats/" name)) 'value))
(module+ test (require rackunit) (check-equal? (format-named "csv") 1))
(module+ main
  (define twice (get-ffi-obj "twice" (ffi-lib "libtwice") (_fun _int -> _int)))
  (write (list (twice coin) mint (call-with-input-file (build-path here "data" "word.txt") read)
               (for/list ([name (current-command-line-arguments)]) (format-named name))
               (dynamic-require (build-path here "formats" (format "~a.rkt" 'csv)) 'value))))`),
      'formats/csv.rkt': base('(provide value) (define value 1)'),
      'formats/omitted.rkt': base('(provide value) (define value 2)'),
      'data/word.txt': 'old',
      'twice.c': 'int twice(int n) { return 2 * n; }',
      '.env': 'SECRET=1',
    },
    // Racket names a procedure by the end of its file's path, so the checkouts' names end alike.
    {
      name: 'checkout of the shop',
      pluginOptions: { packageName: 'shop' },
      env: { PLT_CATALOGS: server.url },
    },
  );
  const coins = {
    'info.rkt': info(''),
    'mint.txt': 'royal',
    'main.rkt': base(`(require racket/runtime-path) (provide coin mint) (define coin 21)
(define-runtime-path file "mint.txt") (define mint (call-with-input-file file read))`),
  };
  server.list('coins', server.archive('coins.tgz', coins));
  await workspace.run('cc', ['-shared', '-fPIC', '-o', 'libtwice.so', 'twice.c']);
  await workspace.plt(['pkg', 'lock']);
  await workspace.plt(['test']);
  expect((await workspace.plt(['exe'])).stdout.match(/warning.*\n.*/g)).toEqual([
    expect.stringMatching(/main.rkt loads shop\/formats\/csv.rkt by name[^]*`exe-modules` in info.rkt/),
  ]);

  workspace.write({
    'info.rkt': info(`${fields} (define exe-modules '("formats"))`),
    'data/word.txt': 'new',
  });
  await workspace.plt(['test']);
  expect((await workspace.plt(['exe'])).stdout).toBe('made dist/exe/shop');
  const made = fingerprints(workspace, 'dist/exe');
  expect(
    made.filter((file) => /compiled|node_modules|\.env|\.setup-plt|\.git\/|nx\.json/.test(file)),
  ).toEqual([]);
  await workspace.commit();

  const [restored, rebuilt] = [
    await workspace.clone({ shareCache: true }),
    await workspace.clone({ name: 'a much longer name for a checkout of the shop' }),
  ];
  expect((await restored.plt(['exe', '-v'])).stdout).toBe('reused dist/exe/shop');
  expect((await rebuilt.plt(['exe'])).stdout).toBe('made dist/exe/shop');
  expect([restored, rebuilt].map((clone) => fingerprints(clone, 'dist/exe'))).toEqual([made, made]);
  rmSync(workspace.root, { recursive: true });
  expect(await deploy(restored)('shop', 'csv', 'omitted')).toBe('(42 royal new (1 2) 1)');
});

test('a program loads files in its languages, named submodules and deserializers, and a stopped run leaves nothing', async () => {
  const fields = (modules: string, languages: string) =>
    info(`${launcher('tune')} (define exe-modules '(${modules})) (define exe-languages '(${languages}))`);
  const workspace = await createWorkspace({
    'collects/tune/info.rkt': fields('"parts.rkt" (submod tune/extra wanted)', 'song "at-exp racket/base"'),
    'collects/tune/main.rkt': base(`(require racket/serialize "coin.rkt" "parts.rkt")
(module+ main
  (write (cons (coin-worth (deserialize (serialize (coin 3))))
               (for/list ([path (current-command-line-arguments)])
                 (with-handlers ([exn:fail? (lambda (_) 'absent)])
                   (dynamic-require (read (open-input-string path)) 'value))))))`),
    'collects/tune/coin.rkt': base(`(require racket/serialize) (provide coin coin-worth)
(struct coin (worth)
  #:property prop:serializable (make-serialize-info (lambda (c) (vector (coin-worth c))) (quote-syntax revive) #f "/"))
(define revive (make-deserialize-info coin void))
(module+ deserialize-info (provide revive))`),
    'collects/tune/parts.rkt': base(`(module+ outer (module+ inner (provide value) (define value 'inner)))
(module+ test (provide value) (define value 'test))`),
    'collects/tune/extra.rkt': base(`(module+ wanted (provide value) (define value 'wanted))
(module+ other (provide value) (define value 'other))`),
    // This reader does not tell its module language, which is in another collection.
    'collects/song/lang/reader.rkt': base(`(provide (rename-out [read-song read-syntax]))
(define (read-song source in) (datum->syntax #f \`(module song notes (provide value) (define value (twice ,(read in))))))`),
    'collects/notes/main.rkt': base(
      '(provide (all-from-out racket/base) twice) (define (twice n) (list n n))',
    ),
    'one.song': '#lang song\n7',
    'two.text': '#lang at-exp racket/base\n(provide value) (define value @string-append{la})',
  });
  const env = { TMPDIR: mkdtempSync(join(workspace.base, 'tmp-')) };
  const good = workspace.read('collects/tune/info.rkt');
  for (const [text, message] of [
    [fields('(submod tune/extra nope)', ''), /info.rkt:2:\d+: .*the submodule `nope` of tune\/extra.rkt/],
    [fields('(submod tune/extra)', ''), /info.rkt:2:\d+: .*and then a submodule's name/],
    [fields('', 'notes'), /info.rkt:2:\d+: `exe-languages` names `#lang notes`, which cannot be loaded/],
  ] as const) {
    workspace.write('collects/tune/info.rkt', text);
    const { exitCode, stderr } = await workspace.plt(['exe'], { reject: false });
    expect([exitCode, stderr]).toEqual([1, expect.stringMatching(message)]);
  }
  workspace.write('collects/tune/info.rkt', good);

  const ours = () => readdirSync(env.TMPDIR).filter((name) => name.startsWith('plt-exe-'));
  const stopped = workspace.start('plt', ['exe'], { env });
  await expect.poll(ours, { timeout: 120_000, interval: 20 }).toHaveLength(1);
  await stopped.stop('SIGKILL');
  workspace.write('dist/exe/.tune.123-abc.tmp/bin/tune', '');
  await workspace.plt(['exe'], { env });
  expect([ours(), readdirSync(workspace.path('dist/exe'))]).toEqual([[], ['tune']]);

  const files = ['one.song', 'two.text'].map((name) => {
    renameSync(workspace.path(name), join(workspace.base, name));
    return `(file ${JSON.stringify(join(workspace.base, name))})`;
  });
  const submodules = ['parts outer inner', 'parts test', 'extra wanted', 'extra other'];
  expect(
    await deploy(workspace)('tune', ...files, ...submodules.map((each) => `(submod tune/${each})`)),
  ).toBe('(3 (7 7) "la" inner absent wanted absent)');
});

test('Nx remakes only the programs that an edit reaches, and a failure leaves the last good folder', async () => {
  const reader = (file: string) =>
    base(`(require racket/runtime-path) (define-runtime-path file "${file}")
(display (call-with-input-file file read))`);
  const workspace = await createWorkspace({
    'collects/words/main.rkt': reader('word.txt'),
    'collects/words/word.txt': 'one',
    'collects/say/info.rkt': info(launcher('say')),
    'collects/say/main.rkt': base('(require words)'),
    'collects/view/info.rkt': info(`(define gracket-launcher-names '("View It"))
(define gracket-launcher-flags '(("-l" "view" "-l" "racket/base" "-e" "(display (shout 1))" "--")))`),
    'collects/view/main.rkt': base(
      '(provide shout) (define (shout n) (list n (current-command-line-arguments)))',
    ),
    'dist/exe/mine/bin/mine': '',
  });
  await workspace.commit();
  await workspace.nx(['run-many', '-t', 'exe']);
  expect(workspace.list('dist/exe/view-it/lib/plt')).toEqual([expect.stringMatching(/^gracket/)]);

  workspace.write('collects/words/word.txt', 'two');
  expect((await workspace.plt(['why', 'collects/say/main.rkt', 'collects/view/main.rkt'])).stdout).toMatch(
    /executable dist\/exe\/say: would be made: collects\/words\/word.txt has changed\n[^]*view-it: would be reused$/,
  );
  const { output } = await workspace.nx(['affected', '-t', 'exe', '--verbose', '--outputStyle=static']);
  expect(output).toContain('made dist/exe/say: collects/words/word.txt has changed');
  expect(lastRun(workspace).all.filter((task) => task.endsWith(':exe'))).toEqual(['say:exe']);
  chmodSync(workspace.path('dist/exe/view-it/bin/view-it'), 0o644);
  expect((await workspace.plt(['exe', '-v'])).stdout.split('\n').sort()).toEqual([
    'reused dist/exe/say',
    'reused dist/exe/view-it',
  ]);

  const good = fingerprints(workspace, 'dist/exe');
  const flags = `(define racket-launcher-names '("say")) (define racket-launcher-flags '(("-u" "main.rkt")))`;
  for (const [file, text, message] of [
    ['words/main.rkt', reader('gone.txt'), /names collects\/words\/gone.txt, which does not exist/],
    ['words/main.rkt', base('oops'), /words\/main.rkt:2:0: oops: unbound identifier/],
    ['say/info.rkt', info(flags), /say\/info.rkt:2:0: .* because it has the flag -u/],
    [
      'say/info.rkt',
      info(`${launcher('say')} (define exe-modules '(no/such))`),
      /info.rkt:2:\d+: .*no\/such.rkt/,
    ],
  ] as const) {
    const before = workspace.read(`collects/${file}`);
    workspace.write(`collects/${file}`, text);
    const { exitCode, stderr } = await workspace.plt(['exe', 'say'], { reject: false });
    expect([exitCode, stderr]).toEqual([1, expect.stringMatching(message)]);
    workspace.write(`collects/${file}`, before);
  }
  expect(fingerprints(workspace, 'dist/exe')).toEqual(good);

  workspace.write('dist/exe/earlier/collects/made-by-nx-plugin-plt', '');
  expect((await workspace.plt(['exe', '--verify', 'view'])).stdout).toMatch(/1 executable: no difference$/);
  expect(['earlier', 'mine'].map((name) => workspace.exists(`dist/exe/${name}`))).toEqual([false, true]);
  const run = deploy(workspace);
  expect([await run('say'), await run('view-it', '-x')]).toEqual(['two', '(1 #(-x))']);
});
