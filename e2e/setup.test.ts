import { symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createWorkspace, withoutPluginIsolation } from './harness/index.ts';
import { bytecodeFiles, observe, plainRacket, runTasks } from './harness/observe.ts';
import { base, computed, info, launcher, THREE_COLLECTIONS } from './harness/sources.ts';

withoutPluginIsolation();

const SETUP = ['run-many', '-t', 'setup'];

describe('compile', () => {
  test('builds a cycle of collections, and an omitted module that another needs, without batches too', async () => {
    const workspace = await createWorkspace(
      {
        'collects/even/main.rkt': base('(require odd/one) (provide two) (define two (+ one one))'),
        'collects/odd/one.rkt': base('(provide one) (define one 1)'),
        'collects/odd/info.rkt': info(`(define compile-omit-paths '("spare"))`),
        'collects/odd/spare/five.rkt': base('(provide five) (define five 5)'),
        'collects/odd/spare/unused.rkt': base('(this does not compile)'),
        'collects/odd/main.rkt': base('(require even) (provide three) (define three (+ two 1))'),
        'collects/sum (v2)/main.rkt': base(
          '(require odd odd/spare/five) (provide value) (define value (+ three five))',
        ),
      },
      { name: `it's a "$place"` },
    );
    await runTasks(workspace, [...SETUP, '--batch=false']);
    const made = [
      'collects/even/compiled/main_rkt.zo',
      'collects/odd/compiled/info_rkt.zo',
      'collects/odd/compiled/main_rkt.zo',
      'collects/odd/compiled/one_rkt.zo',
      'collects/odd/spare/compiled/five_rkt.zo',
      'collects/sum (v2)/compiled/main_rkt.zo',
    ];
    expect(bytecodeFiles(workspace)).toEqual(made);

    for (const file of made) workspace.remove(file);
    const starts = await workspace.racketStarts(async () =>
      expect((await runTasks(workspace)).missed).toEqual([]),
    );
    expect(starts).toEqual([]);
    expect(await observe(workspace, ['(file "collects/sum (v2)/main.rkt") value'])).toEqual({
      values: ['8'],
      fromSource: [],
    });
  });

  test('an error fails its collection, skips the dependents and lets the rest finish', async () => {
    const workspace = await createWorkspace({
      ...THREE_COLLECTIONS,
      'collects/tally/main.rkt': base('(provide start)\n(define start  (oops))'),
      'collects/lost/main.rkt': base('\n(require no-such-collection/thing)'),
      'collects/typo/info.rkt': info('(define version "1.0" "2.0")'),
      'collects/loop/a.rkt': base('(require "b.rkt")'),
      'collects/loop/b.rkt': base('(require "a.rkt")'),
      'collects/crash/main.rkt': computed(`((get-ffi-obj "raise" #f (_fun _int -> _int)) 9)`, 'ffi/unsafe'),
      'collects/quit/main.rkt': computed('(exit 3)'),
    });
    const { exitCode, output } = await runTasks(workspace, SETUP, { reject: false });
    expect(exitCode).toBe(1);
    expect(output).toContain('collects/tally/main.rkt:3:16: oops: unbound identifier');
    expect(output).toMatch(
      /collects\/lost\/main.rkt:3:9: .*collection not found[^]*`plt pkg find no-such-collection[^`]*`/,
    );
    expect(output).toMatch(/collects\/typo\/info.rkt:2:0: .*`version`/);
    expect(output).toMatch(/collects\/loop\/[ab].rkt:2:9: .*cycle/);
    expect(output).toContain('collects/crash/main.rkt: the Racket worker died (signal SIGKILL)');
    expect(output).toContain('collects/quit/main.rkt: exit: called with 3');
    expect(output).not.toContain(workspace.root);
    expect(output).not.toMatch(/^\s+at /m);
    const failed = output.slice(output.indexOf('Failed tasks')).match(/(?<=^- )\S+/gm);
    expect(failed?.sort()).toEqual(
      ['crash', 'loop', 'lost', 'quit', 'tally', 'typo'].map((name) => `${name}:compile`),
    );
    expect(output).toMatch(/Tasks not run[^]*- report:compile/);
    expect(workspace.exists('collects/aside/compiled/main_rkt.zo')).toBe(true);
    expect(workspace.list('dist')).toEqual([]);
  });

  test('a missing Racket is named, with the command that installs it', async () => {
    const workspace = await createWorkspace(THREE_COLLECTIONS, {
      pluginOptions: { racket: 'no-such-racket' },
    });
    const { exitCode, output } = await runTasks(workspace, SETUP, { reject: false });
    expect(exitCode).toBe(1);
    expect(output).toMatch(/no executable `no-such-racket` on PATH\n {2}hint: install it with `.*racket`/);
    expect(output).not.toMatch(/^\s+at /m);
  });

  test('installed bytecode is left alone when a workspace collection shadows one that it uses', async () => {
    const workspace = await createWorkspace({
      'collects/shadowed/main.rkt': base('(provide word) (define word "workspace")'),
      'collects/app/main.rkt': base('(require outer shadowed) (provide value) (define value word)'),
      '../outside/shadowed/main.rkt': base('(provide word) (define word "installed")'),
      '../outside/outer/main.rkt': base('(require shadowed)'),
    });
    await workspace.run('raco', ['link', '--root', '../outside']);
    await workspace.run('raco', ['make', '../outside/outer/main.rkt']);
    const before = workspace.read('../outside/outer/compiled/main_rkt.dep');
    await workspace.plt(['setup']);
    expect(workspace.read('../outside/outer/compiled/main_rkt.dep')).toBe(before);
    expect((await observe(workspace, ['app value'])).values).toEqual(['workspace']);
  });
});

describe('launcher', () => {
  test('runs from any folder, through a link, after a move; a name claimed twice is an error', async () => {
    const workspace = await createWorkspace({
      'collects/tool/sub/info.rkt': info(launcher('Echo It', 'echo.rkt')),
      'collects/tool/sub/echo.rkt': base('(write (current-command-line-arguments))'),
      'dist/bin/mine': 'not a launcher',
    });
    await runTasks(workspace);
    workspace.move(`moved 'here' $now`);
    symlinkSync(workspace.path('dist/bin/echo-it'), workspace.path('../link'));
    const { stdout } = await workspace.run(workspace.path('../link'), ['a b', '$HOME', `"'`], { cwd: '/' });
    expect(stdout).toBe(`#("a b" "$HOME" "\\"'")`);

    workspace.write({
      'collects/rival/info.rkt': info(launcher('echo-it')),
      'collects/rival/main.rkt': base(''),
    });
    const { exitCode, output } = await runTasks(workspace, SETUP, { reject: false });
    expect(exitCode).toBe(1);
    expect(output).toMatch(/`echo-it` is claimed by both rival \(collects\/rival\/info.rkt:2:\d+\) and tool/);
    expect(workspace.list('dist/bin')).toEqual(['echo-it', 'echo-it.cmd', 'mine']);
  });
});

describe('installers', () => {
  const logs = (name: string, formals: string) =>
    base(`(provide ${name})
(define (${name} ${formals})
  (with-output-to-file (getenv "LOG") #:exists 'append (lambda () (writeln (list '${name} ${formals})))))`);

  test('run in order at every arity, and again only when something beneath them has changed', async () => {
    const fields = ['pre-install-collection', 'install-collection', 'post-install-collection'];
    const workspace = await createWorkspace({
      ...THREE_COLLECTIONS,
      'collects/site/info.rkt': info(fields.map((field) => `(define ${field} "${field}.rkt")`).join('\n')),
      'collects/site/main.rkt': base('(require tally)'),
      'collects/site/pre-install-collection.rkt': logs('pre-installer', 'home'),
      'collects/site/install-collection.rkt': logs('installer', 'home own'),
      'collects/site/post-install-collection.rkt': logs('post-installer', 'home own user? avoid?'),
      'collects/site/sub/info.rkt': info('(define install-collection "three.rkt")'),
      'collects/site/sub/three.rkt': logs('installer', 'home own user?'),
    });
    const ran = async (where = workspace) => {
      where.write('../log', '');
      await runTasks(where, SETUP, { env: { LOG: where.path('../log') } });
      return where
        .read('../log')
        .replaceAll(where.root, '')
        .replace(/#<path:[^>]*\.\.>/g, 'HOME')
        .split('\n')
        .slice(0, -1);
    };
    const all = [
      '(pre-installer HOME)',
      '(installer HOME #<path:/collects/site>)',
      '(installer HOME #<path:/collects/site/sub> #t)',
      '(post-installer HOME #<path:/collects/site> #t #f)',
    ];
    expect(await ran()).toEqual(all);
    workspace.write({ 'collects/aside/main.rkt': base(''), 'collects/site/README.md': 'Hello' });
    expect(await ran()).toEqual([]);
    workspace.write('collects/tally/main.rkt', base('(provide start) (define start 20)'));
    expect(await ran()).toEqual(all);
    await workspace.commit();
    expect(await ran(await workspace.clone({ shareCache: true }))).toEqual(all);
  });

  test('one does not run again for a file that it has written itself', async () => {
    const workspace = await createWorkspace({
      'collects/site/info.rkt': info('(define install-collection "install.rkt")'),
      'collects/site/install.rkt': base(`(require racket/file) (provide installer)
(define (out name folder) (write-to-file (random) (build-path folder name) #:exists 'truncate))
(define (installer home own) (out "out.txt" own))`),
    });
    expect((await workspace.plt(['setup'])).output).toContain('ran the installer');
    expect((await workspace.plt(['setup'])).output).not.toContain('the installer');
  });

  test('what a pre-installer generates is compiled, cached, and removed when it is no longer generated', async () => {
    const generator = (name: string) =>
      base(`(provide pre-installer)
(define (pre-installer home own)
  (with-output-to-file (build-path own "${name}.rkt")
    (lambda () (write '(module made racket/base (provide value) (define value "${name}"))))))`);
    const workspace = await createWorkspace({
      '.gitignore': 'node_modules\ncompiled/\nfirst.rkt\nsecond.rkt\n',
      'collects/gen/info.rkt': info('(define pre-install-collection "make.rkt")'),
      'collects/gen/make.rkt': generator('first'),
      'collects/user/main.rkt': base('(require gen/first) (provide value)'),
    });
    await workspace.commit();
    await runTasks(workspace);
    expect(await observe(workspace, ['user value'])).toEqual({ values: ['first'], fromSource: [] });
    expect((await runTasks(workspace)).missed).toEqual(['gen:pre-install-collection']);

    const clone = await workspace.clone({ shareCache: true });
    expect((await runTasks(clone)).missed).toEqual(['gen:pre-install-collection']);
    clone.write('collects/gen/make.rkt', generator('second'));
    const { exitCode, output } = await clone.plt(['setup'], { reject: false });
    expect([exitCode, output]).toEqual([1, expect.stringContaining('gen/first')]);
    expect(clone.list('collects/gen').filter((file) => /first|second\.rkt|second_rkt.zo/.test(file))).toEqual(
      ['compiled/second_rkt.zo', 'second.rkt'],
    );
  });

  test('one that declares its outputs is cached, and one that fails is named', async () => {
    const workspace = await createWorkspace({
      'collects/site/info.rkt': info(
        `(define install-collection "install.rkt") (define install-outputs '("made.txt"))`,
      ),
      'collects/site/install.rkt': base(`(provide installer)
(define (installer home own) (copy-file (build-path own "data.txt") (build-path own "made.txt") #t))`),
      'collects/site/data.txt': 'one',
    });
    await runTasks(workspace);
    workspace.remove('collects/site/made.txt');
    expect((await runTasks(workspace)).missed).toEqual([]);
    expect(workspace.read('collects/site/made.txt')).toBe('one');
    workspace.remove('collects/site/data.txt');
    const { exitCode, output } = await runTasks(workspace, SETUP, { reject: false });
    expect([exitCode, output]).toEqual([
      1,
      expect.stringMatching(/collects\/site\/install.rkt: `installer` failed.*\ncopy-file/),
    ]);
  });
});

test('clean deletes what the field names or else bytecode, and nothing outside the collection', async () => {
  const workspace = await createWorkspace({
    'collects/plain/main.rkt': base(''),
    'collects/plain/compiled/main_rkt.zo': '',
    'collects/plain/compiled/drracket/main_rkt.zo': '',
    'collects/named/info.rkt': info(`(define clean '("out" "log.txt" "absent"))`),
    'collects/named/log.txt': '',
    'collects/named/out/a.txt': '',
    'collects/named/out/deeper/b.txt': '',
    'collects/up/info.rkt': info(`(define clean '("mine.txt" "../plain/main.rkt"))`),
    'collects/up/mine.txt': '',
    'collects/linked/info.rkt': info(`(define clean '("away"))`),
    'keep/precious.txt': '',
  });
  symlinkSync('../../keep', workspace.path('collects/linked/away'));
  const before = workspace.list('collects');
  const { exitCode, output } = await runTasks(workspace, ['run-many', '-t', 'clean'], { reject: false });
  expect(exitCode).toBe(1);
  expect(output).toMatch(
    /collects\/up\/info.rkt:2:\d+: cannot clean "..\/plain\/main.rkt", which is outside/,
  );
  expect(output).toMatch(/collects\/linked\/info.rkt:2:\d+: cannot clean "away"/);
  const deleted = before.filter((file) => !workspace.exists(`collects/${file}`));
  expect(deleted).toEqual(['named/log.txt', 'named/out/a.txt', 'plain/compiled/main_rkt.zo']);
  expect(workspace.exists('keep/precious.txt')).toBe(true);
});

test("programs see the info-domain, shared files and the user's own packages, and the workspace wins a tie", async () => {
  const command = (name: string) => `(define raco-commands '(("${name}" ${name} "says its name" #f)))`;
  const workspace = await createWorkspace({
    'tool-lib/info.rkt': info(`(define collection "tool") ${command('tool')}
(define copy-shared-files '("words.txt")) (define move-foreign-libs '("libtool.so"))`),
    'tool-lib/main.rkt': base('(require (only-in mine)) (displayln "workspace tool")'),
    'tool-lib/words.txt': 'words',
    'tool-lib/libtool.so': 'not really',
    '../user/mine/info.rkt': info(command('mine')),
    '../user/mine/main.rkt': base('(module+ main (display "main of ")) (displayln "mine")'),
    '../user/tool/main.rkt': base('(displayln "installed tool")'),
  });
  await workspace.run('raco', [
    'pkg',
    'install',
    '--user',
    '--batch',
    '--no-setup',
    '--link',
    '../user/mine',
    '../user/tool',
  ]);
  await workspace.run('raco', [
    'setup',
    '--no-docs',
    '--no-pkg-deps',
    '--avoid-main',
    '-j',
    '1',
    '--pkgs',
    'mine',
  ]);
  await workspace.plt(['setup']);

  expect((await workspace.plt(['exec', '--', 'raco', 'tool'])).output).toBe('mine\nworkspace tool');
  expect((await workspace.plt(['exec', '--', 'plt', 'exec', '--', 'raco', 'mine'])).output).toBe('mine');
  const show = `(require setup/dirs setup/getinfo racket/file)
(for ([folder (find-relevant-directories '(copy-shared-files))]) (displayln folder))
(displayln (file->string (build-path (find-user-share-dir) "words.txt")))
(displayln (file->string (build-path (find-user-lib-dir) "libtool.so")))`;
  const lines = (await plainRacket(workspace, ['-I', 'racket/base', '-e', show])).stdout.split('\n');
  expect(lines).toEqual(expect.arrayContaining([workspace.path('tool-lib'), 'words', 'not really']));
  expect(workspace.exists('tool-lib/libtool.so')).toBe(true);
  expect((await workspace.run('sh', ['-c', 'eval "$(plt env)"; cd /; racket -l tool'])).stdout).toContain(
    'workspace tool',
  );
  expect((await workspace.plt(['exec', 'racket', '-e', '(exit 7)'], { reject: false })).exitCode).toBe(7);
});
