import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PATIENTLY, processesOf } from './harness/processes.ts';
import { base, info } from './harness/sources.ts';
import { holds, pltTest, ranIn, testedWorkspace } from './harness/test-runs.ts';

const value = (number: number) => base(`(provide value) (define value ${number})`);
const reads = (file: string) => holds(`(equal? (file->string ${file}) "1")`);

/** The files on which the tests of `t` pass with 1, and fail with 2. */
const inputs = (number: number) => ({
  'data/a.txt': `${number}`,
  'collects/t/README.md': `${number}`,
  'collects/lib/main.rkt': value(number),
  'collects/plug/main.rkt': value(number),
  'collects/t/late.rkt': value(number),
  'data/loose.rkt': base('(require "inner.rkt") (provide value)'),
  'data/inner.rkt': value(number),
  'data/by-hand/inner.rkt': value(number),
  'collects/tool/script.txt': `exit ${number - 1}`,
  '../linked/main.rkt': value(number),
  '../linked/rate.txt': `${number}`,
  ...(number === 2 && { 'data/listed/new': '', 'data/flag': '', 'collects/optional/main.rkt': base('') }),
});

test('a pass is reused until something that it used changes', async () => {
  const reached = {
    imports: holds('(= value 1)', 'lib'),
    data: reads('"../../data/a.txt"'),
    prose: reads('"README.md"'),
    lists: holds('(= 1 (length (directory-list "../../data/listed")))'),
    probes: holds('(not (file-exists? "../../data/flag"))'),
    variable: holds('(not (getenv (string-append "MO" "DE")))'),
    'by-name': holds('(= 1 (dynamic-require (string->symbol "plug") \'value))'),
    lazily: holds(
      "(= 1 (dynamic-require late 'value))",
      'racket/runtime-path (for-syntax racket/base)) (define-runtime-module-path-index late (string-append "la" "te.rkt")',
    ),
    'from-source': holds(
      '(= 1 (dynamic-require (build-path (current-directory) \'up \'up "data" "loose.rkt") \'value))',
    ),
    missing: holds('(with-handlers ([void void]) (dynamic-require (string->symbol "optional") #f) #f)'),
    'by-hand': holds(
      "(= 1 (dynamic-require (build-path (current-directory) 'up 'up \"data/by-hand/made.rkt\") 'value))",
    ),
    'way-back': holds('(= 1 (dynamic-require (string->symbol "linked/back") \'value))'),
    linked: holds('(= value 1)', 'linked'),
    'linked-data': reads('(collection-file-path "rate.txt" "linked")'),
  };
  const workspace = await testedWorkspace({
    ...inputs(1),
    ...Object.fromEntries(Object.entries(reached).map(([name, text]) => [`collects/t/${name}.rkt`, text])),
    'data/by-hand/made.rkt': base('(require "inner.rkt") (provide value)'),
    '../linked/back.rkt': base('(require plug) (provide value)'),
    'data/listed/old': '',
    'collects/tool/main.rkt': base(''),
    'collects/shell/runs.rkt': holds('(system "sh ../tool/script.txt")', 'racket/system tool'),
    'collects/env/inherits.rkt': holds('(system "test -z \\"$MODE\\"")', 'racket/system'),
    'collects/u/info.rkt': info(`(define test-always-run-paths '("always.rkt"))`),
    'collects/u/always.rkt': holds('#t'),
    'collects/u/logs.rkt': holds(
      `(display-to-file (current-inexact-milliseconds) "../../../log.txt" #:exists 'append)`,
    ),
    'collects/u/scratch.rkt': holds(`(let ([file (make-temporary-file)])
      (display-to-file 1 file #:exists 'truncate) (file->string file) (delete-file file))`),
  });
  await workspace.run('raco', ['link', '--user', '../linked']);
  await workspace.plt(['setup']);
  await workspace.plt(['exec', '--', 'raco', 'make', '../linked/back.rkt', 'data/by-hand/made.rkt']);
  const run = (env = {}) => pltTest(workspace, ['-x', '-j', '1'], { env });
  const first = await run();
  expect(first.last, first.output).toMatch(/^19 files: 19 passed, 0 failed, 0 reused/);
  workspace.write('../log.txt', 'edited');
  expect((await run()).passed).toEqual(['always', 'by-hand']);
  // A subprocess could read any variable.
  const unreused = ['always', 'by-hand', 'inherits', 'runs'];
  expect((await run({ UNREAD: '1' })).passed).toEqual(unreused);

  workspace.write(inputs(2));
  const failing = [...Object.keys(reached), 'runs', 'inherits'].sort();
  expect(await run({ MODE: '2' })).toMatchObject({ failed: failing, passed: ['always'], exitCode: 1 });

  for (const path of ['data/listed/new', 'data/flag', 'collects/optional']) workspace.remove(path);
  workspace.write(inputs(1));
  await workspace.commit();
  const clone = await workspace.clone();
  await clone.run('raco', ['link', '--user', workspace.path('../linked')]);
  expect((await pltTest(clone, ['-x'], { env: { UNREAD: '2' } })).passed).toEqual(unreused);
  expect(await clone.racketStarts(() => pltTest(clone, ['-x', 't']))).toEqual([]);
});

test('no pass rests on bytecode that another tool has left under a compiled root', async () => {
  const env = { PLTCOMPILEDROOTS: 'compiled/@(version):' };
  const workspace = await testedWorkspace({
    'data/made.rkt': base('(require racket/include) (provide value) (define value (include "value.txt"))'),
    'collects/t/by-hand.rkt': holds(
      "(= 1 (dynamic-require (build-path (current-directory) 'up 'up \"data/made.rkt\") 'value))",
    ),
  });
  for (const number of [1, 2]) {
    workspace.write('data/value.txt', `${number}`);
    workspace.remove('data/compiled');
    await workspace.run('raco', ['make', 'data/made.rkt'], { env });
    expect((await pltTest(workspace, [], { env })).exitCode).toBe(number - 1);
  }
});

test('a pass does not outlast a collection that comes to replace what an installed library imports', async () => {
  const test = holds('(= (get) 1)', 'outer');
  const workspace = await testedWorkspace({
    '../outer/main.rkt': base('(require inner) (provide get) (define (get) (unbox value))'),
    '../inner/main.rkt': base('(provide value) (define value (box 1))'),
    'collects/t/a.rkt': test,
    'collects/t/b.rkt': test,
  });
  await workspace.run('raco', ['link', '--user', '../outer', '../inner']);
  await workspace.run('raco', ['make', '../outer/main.rkt']);
  expect((await pltTest(workspace, ['-x', '-j', '1'])).passed).toEqual(['a', 'b']);
  workspace.write('collects/inner/main.rkt', base('(provide value) (define value (box 2))'));
  expect((await pltTest(workspace, ['-x', '-j', '1'])).failed).toEqual(['a', 'b']);
});

test('a pass stands for the state in which its run began, and brings back what that wrote', async () => {
  const workspace = await testedWorkspace({
    'collects/s/snapshot.rkt': holds(
      `(if (file-exists? "shot") (equal? (file->string "shot") "1") (display-to-file 1 "shot"))`,
    ),
    'collects/s/once.rkt': holds('(and (not (file-exists? "mark")) (display-to-file 1 "mark"))'),
    'collects/e/word.txt': '1',
    'collects/e/edited.rkt': holds(
      `(begin (display-to-file 1 "../../../begun" #:exists 'truncate)
      (let wait () (unless (file-exists? "../../../go") (sleep 0.02) (wait)))
      (system "test $(cat word.txt) = 2"))`,
      'racket/system',
    ),
  });
  expect((await pltTest(workspace, ['s'])).passed).toEqual(['once', 'snapshot']);
  workspace.remove('collects/s/shot');
  expect(await pltTest(workspace, ['s'])).toMatchObject({ passed: [], failed: ['once'] });
  expect(workspace.read('collects/s/shot')).toBe('1');

  const running = pltTest(workspace, ['e']);
  await expect.poll(() => workspace.exists('../begun'), PATIENTLY).toBe(true);
  workspace.write({ 'collects/e/word.txt': '2', '../go': '' });
  expect((await running).passed).toEqual(['edited']);
  workspace.write('collects/e/word.txt', '1');
  expect((await pltTest(workspace, ['e'])).failed).toEqual(['edited']);
});

test('a suite that passes one file at a time passes on its first run, and when some of it is reused', async () => {
  const occupies = (path: string) =>
    holds(`(let ([path ${path}]) (make-directory path) (sleep 0.3) (delete-directory path))`);
  const pairs = {
    port: holds(
      `(let ([listener (tcp-listen (string->number (getenv "PORT")) 1 #f "127.0.0.1")]) (sleep 0.3))`,
      'racket/tcp',
    ),
    folder: occupies('"busy"'),
    temporary: occupies(`(build-path (find-system-path 'temp-dir) "busy")`),
    shell: holds('(system "mkdir held && sleep 0.3 && rmdir held")', 'racket/system'),
  };
  const workspace = await testedWorkspace({
    ...Object.fromEntries(
      Object.entries(pairs).flatMap(([name, text]) =>
        [1, 2].map((n) => [`collects/turns/${name}${n}.rkt`, text]),
      ),
    ),
    'collects/turns/bystander.rkt': holds('(for/and ([i 20]) (sleep 0.02) (not (directory-exists? "busy")))'),
    'collects/chain/word.txt': '1',
    'collects/chain/a-writes.rkt': holds(
      `(display-to-file (file->string "word.txt") "made.txt" #:exists 'truncate)`,
    ),
    'collects/chain/b-reads.rkt': reads('"made.txt"'),
  });
  mkdirSync(workspace.path('../tmp'));
  const env = { PORT: String(await freePort()), TMPDIR: workspace.path('../tmp') };
  const first = await pltTest(workspace, ['-j', '8'], { env });
  expect(first.last, first.output).toMatch(/^11 files: 11 passed, 0 failed/);

  workspace.remove('collects/chain/made.txt');
  expect((await pltTest(workspace, ['chain'])).exitCode).toBe(0);
  workspace.write('collects/chain/word.txt', '2');
  expect((await pltTest(workspace, ['chain'])).failed).toEqual(['b-reads']);
  workspace.write('collects/chain/made.txt', '1');
  expect((await pltTest(workspace, ['chain'])).failed).toEqual(['b-reads']);
});

async function freePort() {
  const server = (await import('node:net')).createServer();
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as { port: number };
  await new Promise((resolve) => server.close(resolve));
  return port;
}

test('a fresh clone starts with the file that was slow in another', async () => {
  const workspace = await testedWorkspace({
    'collects/order/long.rkt': holds(`(= value value) ${' '.repeat(100)}`, '"lib.rkt"'),
    'collects/order/sleepy.rkt': holds('(sleep 8/3)', '"lib.rkt"'),
    'collects/order/lib.rkt': value(1),
  });
  await workspace.commit();
  expect((await pltTest(workspace, ['-x', '-j', '1'])).order).toEqual(['long', 'sleepy']);
  const clone = await workspace.clone();
  clone.write('collects/order/lib.rkt', value(2));
  expect((await pltTest(clone, ['-x', '-j', '1'])).order).toEqual(['sleepy', 'long']);
});

test('failures run first and then the slowest, and a watch runs only what a save reaches', async () => {
  const workspace = await testedWorkspace({
    'collects/w/lib.rkt': value(1),
    'collects/w/word.txt': '2',
    'collects/w/fails.rkt': reads('"word.txt"'),
    'collects/w/imports.rkt': holds('(= value 1)', '"lib.rkt"'),
    'collects/w/slow.rkt': holds('(sleep 1)'),
    'collects/w/writes.rkt': holds(`(display-to-file (random) "out.txt" #:exists 'truncate)`),
  });
  await pltTest(workspace, ['-x', '-j', '1']);
  expect((await pltTest(workspace, ['-x', '-j', '1', '--no-cache'])).order).toEqual([
    'fails',
    'slow',
    'imports',
    'writes',
  ]);

  const watch = workspace.start('plt', ['test', '-x', '-v', '--watch']);
  const round = async () => ranIn(await watch.waitFor(/^\d+ files: .*\n/m));
  expect((await round()).order).toEqual(['fails']);
  await watch.waitFor(/watching/);
  workspace.write('collects/w/lib.rkt', value(2));
  expect(await round()).toMatchObject({ order: ['imports'], failed: ['imports'] });
  workspace.write('collects/w/writes.rkt', `${workspace.read('collects/w/writes.rkt')} 1`);
  expect((await round()).order).toEqual(['writes']);
  workspace.write('collects/w/word.txt', '1 ');
  expect((await round()).order).toEqual(['fails']);
  await watch.stop();
  await expect.poll(() => processesOf(workspace), PATIENTLY).toEqual([]);
});

test("loading Racket's OpenSSL hides nothing, but a foreign function of one's own does", async () => {
  const workspace = await testedWorkspace({
    'collects/t/unread.txt': '1',
    'collects/t/hashes.rkt': holds('(string? (md5 (open-input-string "")))', 'net/url openssl/md5'),
    'collects/t/borrows.rkt': holds(
      '((get-ffi-obj "BIO_new_file" libcrypto (_fun _path _string -> _pointer)) "unread.txt" "r")',
      'openssl/libcrypto ffi/unsafe',
    ),
  });
  expect((await pltTest(workspace, ['-x'])).passed).toEqual(['borrows', 'hashes']);
  workspace.remove('collects/t/unread.txt');
  expect(await pltTest(workspace, ['-x'])).toMatchObject({ failed: ['borrows'], passed: [] });
});

test('a path is not taken for its own by a run that failed to make it, nor is a server that it starts a stranger', async () => {
  const files = {
    snapshot: holds(
      `(begin (with-handlers ([void void]) (write-to-file 1 "shot")) (= 1 (file->value "shot")))`,
    ),
    folder: holds(
      `(begin (with-handlers ([void void]) (make-directory "cases")) (= 1 (length (directory-list "cases"))))`,
    ),
    'at-exit': holds(`(plumber-add-flush! (current-plumber)
      (lambda (handle) (plumber-flush-handle-remove! handle) (unless (= 1 (file->value "last")) (exit 1))))`),
    serves: holds(
      `(let*-values ([(server) (tcp-listen 0 1 #t "127.0.0.1")] [(host port other more) (tcp-addresses server #t)])
        (call-with-values (lambda () (tcp-connect host port)) list))`,
      'racket/tcp',
    ),
  };
  const workspace = await testedWorkspace({
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`collects/t/${name}.rkt`, text])),
    ...Object.fromEntries(['shot', 'cases/one', 'last'].map((file) => [`collects/t/${file}`, '1'])),
  });
  expect((await pltTest(workspace)).passed).toHaveLength(4);
  workspace.write(
    Object.fromEntries(['shot', 'cases/two', 'last'].map((file) => [`collects/t/${file}`, '2'])),
  );
  expect(await pltTest(workspace)).toMatchObject({ failed: ['at-exit', 'folder', 'snapshot'], passed: [] });
});

test('a later test never lacks a file that a reused one would have left outside the workspace', async () => {
  const made = `(build-path (find-system-path 'temp-dir) "made")`;
  const workspace = await testedWorkspace({
    'collects/t/word': '1',
    'collects/t/a.rkt': holds(`(copy-file "word" ${made} #t)`),
    'collects/t/b.rkt': reads(made),
    '../tmp/keep': '',
  });
  const run = () => pltTest(workspace, [], { env: { TMPDIR: workspace.path('../tmp') } });
  await run();
  workspace.remove('../tmp/made');
  expect(await run()).toMatchObject({ passed: ['a', 'b'], failed: [] });
  workspace.write('collects/t/word', '2');
  expect((await run()).failed).toEqual(['b']);
  // Both have a stored pass that fits, but not together.
  workspace.write('../tmp/made', '1');
  expect((await run()).failed).toEqual(['b']);
});

test('a listing shows a test the `compiled` that setup has made', async () => {
  const workspace = await testedWorkspace({
    'collects/t/lists.rkt': holds('(not (member (string->path "compiled") (directory-list "plugins")))'),
    'collects/t/plugins/one.rkt': base(''),
    'collects/t/info.rkt': info('(define compile-omit-paths (list "plugins"))'),
  });
  expect((await pltTest(workspace, ['-x'])).passed).toEqual(['lists']);
  workspace.write('collects/t/info.rkt', info(''));
  expect((await pltTest(workspace, ['-x'])).failed).toEqual(['lists']);
});

test("outputs come back with their modes, times and hard links, and what was printed with this checkout's path", async () => {
  const write = (text: string) => `(display-to-file ${text} "out" #:exists 'truncate)`;
  const origin = await testedWorkspace({
    '.gitignore': 'node_modules\ncompiled/\nout*\n',
    'collects/mode/a.rkt': holds(
      '(begin (make-directory "out") (file-or-directory-permissions "out" #o700))',
    ),
    'collects/mode/b.rkt': holds(`(= #o700 (file-or-directory-permissions "out" 'bits))`),
    'collects/time/a.rkt': holds(`(begin ${write('1')} (file-or-directory-modify-seconds "out" 1000))`),
    'collects/time/b.rkt': holds('(= 1000 (file-or-directory-modify-seconds "out"))'),
    'collects/hard/a.rkt': holds('(system "echo 1 > out && ln out out2")', 'racket/system'),
    'collects/hard/b.rkt': holds(`(begin ${write('2')} (= 2 (file->value "out2")))`),
    'collects/prints/a.rkt': holds(
      '(printf "~a\\nfile://~a\\n" (make-string 70000 #\\x) (current-directory))',
    ),
  });
  await origin.commit();
  expect((await pltTest(origin)).exitCode).toBe(0);
  const clone = await origin.clone();
  const { last, output } = await pltTest(clone, ['--junit', '../report.xml']);
  expect(last, output).toMatch(/^7 files: 7 passed, 0 failed, 5 reused/);
  expect(clone.read('../report.xml')).toContain(
    `[70001 characters left out of the stored output]\nfile://${clone.root}/collects/prints/`,
  );
});
