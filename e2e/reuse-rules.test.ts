// What a result rests on besides the content of files: what it has left elsewhere, times, links, its place, and chance.
import { chmodSync, mkdirSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { RACKET_LOG_VARIABLE } from './harness/racket-log.ts';
import { base, computed, info } from './harness/sources.ts';
import { holds, pltTest, ranIn, shell, testedWorkspace } from './harness/test-runs.ts';

test('an undone edit leaves nothing stale outside the workspace, in bytecode, or behind a stamp file', async () => {
  const workspace = await testedWorkspace({
    'collects/wren/info.rkt': info('(define install-collection "install.rkt")'),
    'collects/wren/install.rkt': base(`(require racket/file) (provide installer)
      (define (installer top here) (copy-file (build-path here "version") (expand-user-path "~/installed") #t))`),
    Makefile: 'stamp: in\n\tcp in made\n\ttouch stamp\n',
  });
  const cached = async (...words: string[]) =>
    (await workspace.plt(['exec', '--cache', '-v', '--', ...words])).stderr;
  for (const version of ['1', '2', '1']) {
    workspace.write({
      'collects/wren/version': version,
      in: version,
      '../loose/main.rkt': base(`(display ${version})`),
    });
    await workspace.plt(['setup']);
    await cached('sh', '-c', 'cat in > ../copied');
    await cached('raco', 'make', '../loose/main.rkt');
    // The second of these finds all up to date.
    await cached('make', '-s');
    await cached('make', '-s');
    // Racket takes bytecode that is newer than its source on trust.
    utimesSync(workspace.path('../loose/main.rkt'), 1, 1);
    const loaded = (await workspace.run('racket', ['../loose/main.rkt'])).stdout;
    const written = ['../home/installed', '../copied', 'made'].map((file) => workspace.read(file));
    expect([...written, loaded]).toEqual([version, version, version, version]);
  }
  expect(await cached('make', '-s')).toContain('replayed');
});

test('a replay leaves what a real run would, and is refused where that would fail or decide otherwise', async () => {
  const workspace = await testedWorkspace({
    Makefile: 'a: b\n\tcp b a\nb: z\n\tsleep .1; cp z b; sleep .1\n',
    z: '1',
    'newer.sh': 'cat z Makefile > /dev/null; ! test z -nt Makefile',
  });
  const setTime = (file: string, seconds: number) => utimesSync(workspace.path(file), seconds, seconds);
  const cached = (...words: string[]) =>
    workspace.plt(['exec', '--cache', '-v', '--', ...words], { reject: false });
  setTime('z', 1000);
  setTime('Makefile', 2000);
  await workspace.commit();
  await cached('make');
  for (const file of ['a', 'b']) workspace.remove(file);
  expect((await cached('make')).stderr).toContain('replayed');
  expect((await workspace.run('make', ['--question'], { reject: false })).exitCode).toBe(0);

  expect([(await cached('mkdir', 'out')).exitCode, (await cached('sh', 'newer.sh')).exitCode]).toEqual([
    0, 0,
  ]);
  setTime('z', 3000);
  expect([(await cached('mkdir', 'out')).exitCode, (await cached('sh', 'newer.sh')).exitCode]).toEqual([
    1, 1,
  ]);

  const refill = () => cached('sh', '-c', 'rm -rf ../filled; mkdir ../filled; cp z ../filled');
  await refill();
  workspace.write('../filled/extra', '');
  await refill();
  expect(workspace.exists('../filled/extra')).toBe(false);

  await cached('install', '-m', '755', 'z', '../tool');
  chmodSync(workspace.path('../tool'), 0o644);
  await cached('install', '-m', '755', 'z', '../tool');
  expect(statSync(workspace.path('../tool')).mode & 0o777).toBe(0o755);
});

test('a module that names its checkout is compiled anew in a clone, and a test that needs an absent file runs again', async () => {
  const origin = await testedWorkspace({
    'collects/a/lib.rkt': base(''),
    'collects/a/up.rkt': base('(require "../../../workspace/collects/a/lib.rkt")'),
    'collects/a/data': '1',
  });
  origin.write({
    'collects/a/includes.rkt': base(
      `(require racket/include) (include (file ${JSON.stringify(origin.path('collects/a/data'))}))`,
    ),
    'collects/a/once.rkt': holds(`(with-output-to-file ${JSON.stringify(origin.path('../once'))} void)`),
  });
  await origin.commit();
  expect(await pltTest(origin, ['-x'])).toMatchObject({ passed: ['once'] });
  expect(await pltTest(origin, ['-x'])).toMatchObject({ failed: ['once'] });
  const clone = await origin.clone();
  origin.move('gone');
  const { exitCode, output } = await clone.plt(['setup'], { reject: false });
  expect([exitCode, output]).toEqual([1, expect.stringMatching(/includes\.rkt:2[^]*up\.rkt:2/)]);
});

test('a program that leaves the checkout and comes back by its name is not replayed in a clone', async () => {
  const origin = await testedWorkspace({
    data: '1',
    'back.sh': 'cd ..; name=work; cat ${name}space/data',
    'collects/a/down.rkt': shell('cd ../../../workspace && cat data'),
    'collects/a/inside.rkt': shell('cd ../..; cat data; cd "$(mktemp -d)" && rmdir "$PWD"'),
    'collects/a/parameter.rkt': holds(
      '(parameterize ([current-directory "../../.."]) (file-exists? "workspace/data"))',
    ),
  });
  await origin.commit();
  const words = ['exec', '--cache', '--', 'sh', 'back.sh'];
  expect((await origin.plt(words)).stdout).toBe('1');
  expect((await pltTest(origin, ['-x'])).failed).toEqual([]);
  const clone = await origin.clone({ env: { [RACKET_LOG_VARIABLE]: origin.env[RACKET_LOG_VARIABLE] } });
  expect((await clone.plt(words, { reject: false })).exitCode).toBe(1);
  expect(await pltTest(clone, ['-x'])).toMatchObject({ passed: [], failed: ['down', 'parameter'] });
});

test('a command that stops politely on a signal is not stored, and one that loses its reader ends', async () => {
  const workspace = await testedWorkspace({ 'collects/pond/main.rkt': base('') });
  const words = [
    'exec',
    '--cache',
    '-v',
    '--',
    'sh',
    '-c',
    'trap "exit 0" TERM; echo > begun; while :; do sleep 0.1; done',
  ];
  for (const reason of ['the store has no result', 'interrupted by a signal']) {
    workspace.remove('begun');
    const running = workspace.start('plt', words);
    await vi.waitUntil(() => workspace.exists('begun'), { timeout: 100_000 });
    process.kill(Number(running.pid), 'SIGTERM');
    expect(await running.result).toMatchObject({
      exitCode: 0,
      stderr: expect.stringMatching(`running, since.*${reason}`),
    });
  }
  expect((await workspace.run('sh', ['-c', 'plt exec --cache -- yes | head -n 1'])).stdout).toBe('y');
});

test('a test runs again for a moved link, the kinds in a listing, the umask and the table of packages', async () => {
  const workspace = await testedWorkspace({
    'collects/a/enters.rkt': shell('cd current && grep -q good x'),
    'collects/a/lists.rkt': shell('test $(ls current | wc -l) = 1'),
    'collects/a/finds.rkt': shell('! find assets -type l | grep .'),
    'collects/a/private.rkt': holds(`(let ([file (make-temporary-file)])
      (begin0 (zero? (bitwise-and #o077 (file-or-directory-permissions file 'bits))) (delete-file file)))`),
    'collects/a/package.rkt': holds('(pkg-directory "themes")', 'pkg/lib'),
    'collects/a/unmoved.rkt': holds('(file-exists? "v1/x")'),
    'collects/a/v1/x': 'good',
    'collects/a/v2/x': 'bad',
    'collects/a/v2/y': '',
    'collects/a/assets/big': '',
    'collects/a/assets/small': '',
    'pkgs/themes/info.rkt': info('(define collection "themes") (define deps (list "base"))'),
  });
  const failing = async (umask: string) => {
    const { stdout } = await workspace.run('sh', ['-c', `umask ${umask}; plt test a`], { reject: false });
    return [
      [...stdout.matchAll(/^FAIL .*\/(\w+)\.rkt/gm)].map(([, name]) => name).sort(),
      /\d+ reused/.exec(stdout)?.[0],
    ];
  };
  const link = (path: string, target: string) => {
    workspace.remove(path);
    symlinkSync(target, workspace.path(path));
  };
  link('collects/a/current', 'v1');
  expect(await failing('077')).toEqual([[], '0 reused']);
  link('collects/a/current', 'v2');
  link('collects/a/assets/small', 'big');
  workspace.remove('pkgs/themes');
  expect(await failing('077')).toEqual([['enters', 'finds', 'lists', 'package'], '2 reused']);
  expect(await failing('022')).toEqual([['enters', 'finds', 'lists', 'package', 'private'], '1 reused']);
});

test("another user's clone at another depth reuses all but what names the first checkout", async () => {
  const origin = await testedWorkspace({
    'collects/a/preferences.rkt': computed("(get-preference 'number)", 'racket/file'),
    'collects/a/temporary.rkt': holds("(file-or-directory-permissions (find-system-path 'temp-dir))"),
    'collects/a/program.rkt': shell('t=$(mktemp) && cat data ~/.notes > $t && rm $t'),
    'collects/a/quoting.rkt': holds(
      '(system (format "test -s ~a" (path->complete-path "data")))',
      'racket/system',
    ),
    'collects/a/data': '1',
  });
  origin.write(
    'collects/a/fixed.rkt',
    holds(`(file-exists? ${JSON.stringify(origin.path('collects/a/data'))})`),
  );
  await origin.commit();
  const furnished = async (name?: string) => {
    const workspace =
      name === undefined
        ? origin
        : await origin.clone({ name, env: { [RACKET_LOG_VARIABLE]: origin.env[RACKET_LOG_VARIABLE] } });
    const { HOME = '', XDG_CONFIG_HOME = join(HOME, '.config') } = workspace.env;
    workspace.write({
      [join(HOME, '.notes')]: '',
      [join(XDG_CONFIG_HOME, 'racket/racket-prefs.rktd')]: '((number 1))',
    });
    return workspace;
  };
  expect(await pltTest(await furnished(), ['-x'])).toMatchObject({ failed: [], exitCode: 0 });

  const deeper = await furnished('a/b/deeper');
  const closed = join(deeper.base, 'closed');
  mkdirSync(closed);
  chmodSync(closed, 0);
  const PATH = [join(closed, 'bin'), deeper.path('../node_modules/.bin'), deeper.env.PATH].join(delimiter);
  const env = {
    PATH,
    USER: 'other',
    LOGNAME: 'other',
    COLOR: '0',
    NODE: '/bin/node',
    XAUTHORITY: join(deeper.base, 'cookie'),
  };
  origin.remove('collects/a/data');
  const second = await pltTest(deeper, ['-x'], { env });
  chmodSync(closed, 0o700);
  expect(second, second.output).toMatchObject({ passed: [], failed: ['fixed'] });
  expect(second.output).toContain('by a path that is written out');
  expect(second.output).not.toContain('compiling collects/a/preferences.rkt');
  expect((await pltTest(await furnished('home/src/clone'), ['-x'])).passed).toEqual([]);
  expect((await pltTest(await furnished('my work'), ['-x'])).failed).toEqual(['fixed', 'quoting']);
});

test('`compile-inputs` covers only its own folder, and a manual follows the bytecode that it has read', async () => {
  const workspace = await testedWorkspace({
    'collects/wren/info.rkt': info(`(define trace-programs #f) (define scribblings '(("wren.scrbl")))`),
    'collects/wren/other/info.rkt': info("(define compile-inputs '())"),
    'collects/wren/main.rkt': computed(
      '(system/exit-code (string-append "sh ../../scr" "ipt"))',
      'racket/system',
    ),
    'collects/wren/wren.scrbl': `#lang scribble/base
@(require syntax/modcode)
@(define-values (variables macros) (module-compiled-exports (get-module-code (collection-file-path "api.rkt" "wren"))))
exports @(format "~a" (length (cdar variables)))`,
  });
  for (const [index, names] of ['a', 'a b'].entries()) {
    workspace.write({
      script: `exit ${index + 1}`,
      'collects/wren/api.rkt': base(`(provide ${names}) (define-values (a b) (values 1 2))`),
    });
    await workspace.plt(['docs']);
    expect(workspace.read('dist/docs/wren/index.html')).toContain(`exports ${index + 1}`);
    const { stdout } = await workspace.plt(['exec', '--', 'racket', '-e', '(require wren) value']);
    expect(stdout).toBe(`${index + 1}`);
  }
});

test('the whole job still tests a manual that works only in the folder where it is rendered', async () => {
  const workspace = await testedWorkspace({
    'collects/a/info.rkt': info(`(define scribblings '(("doc/relative.scrbl") ("doc/plain.scrbl")))`),
    'collects/a/data': '1',
    'collects/a/doc/relative.scrbl': '#lang scribble/base\n@(call-with-input-file "data" read-line)',
    'collects/a/doc/plain.scrbl': '#lang scribble/manual\n@(require scribble/example)\n@examples[(+ 1 2)]',
  });
  const { exitCode, output } = await workspace.plt(['ci', '-v'], { reject: false });
  expect([exitCode, ranIn(output).failed], output).toEqual([1, ['relative']]);
  expect(ranIn(output).passed).not.toContain('plain');
});

test('a pass that used the clock or chance is reused on that day only, unless it is listed as stable', async () => {
  const dated = {
    seconds: holds('(positive? (current-seconds))'),
    date: holds('(date? (current-date))', 'racket/date'),
    fraction: holds('(pair? (hash-map (hash 1 2) (lambda (key value) (random))))'),
    shuffle: holds("(shuffle '(1 2 3))", 'racket/list'),
    system: holds('(crypto-random-bytes 1)', 'racket/random'),
    device: shell('head -c 1 /dev/urandom > /dev/null'),
    varying: base('(require rackunit) (module+ test (for ([_ (random 1 100000)]) (check-true #t)))'),
  };
  const workspace = await testedWorkspace({
    ...Object.fromEntries(Object.entries(dated).map(([name, text]) => [`collects/a/${name}.rkt`, text])),
    'collects/a/info.rkt': info(`(define test-stable-paths '("listed.rkt"))`),
    'collects/a/listed.rkt': holds('(random)'),
    'collects/a/seeded.rkt': holds('(begin (random-seed 1) (+ (random) (random 5)))'),
    'collects/a/waits.rkt': holds(
      '(begin (sleep 0.01) (sync always-evt always-evt) (delete-file (make-temporary-file)))',
    ),
    '../tomorrow.cjs': `globalThis.Date = class extends Date {
      constructor(...given) { super(...(given.length > 0 ? given : [Date.now() + 25 * 3600_000])); }
    };`,
  });
  const { output } = await workspace.plt(['ci', '-x']);
  expect(output).toMatch(/^chance +7 files used the clock or random numbers/m);
  expect((await workspace.plt(['why', 'collects/a/seconds.rkt'])).stdout).toContain(
    'only today: it reads the clock',
  );
  expect((await pltTest(workspace, ['-x', '--verify', 'collects/a/varying.rkt'])).output).toContain(
    'no difference',
  );
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(workspace.path('../tomorrow.cjs'))}` };
  const tomorrow = await pltTest(workspace, ['-x'], { env });
  expect(tomorrow.passed).toEqual(Object.keys(dated).sort());
  expect(tomorrow.output).toContain('its last pass is from another day');
});

test('a file that has failed and passed on the same inputs is flaky, and is not reused until they change', async () => {
  const workspace = await testedWorkspace({
    'collects/a/info.rkt': info(`(define trace-programs #f) (define test-inputs '("data"))`),
    'collects/a/moody.rkt': shell('test -e ../../mood'),
    'collects/a/data': '1',
  });
  expect(await pltTest(workspace, ['-x'])).toMatchObject({ failed: ['moody'] });
  workspace.write('mood', '');
  for (let run = 0; run < 2; run++)
    expect(await pltTest(workspace, ['-x'])).toMatchObject({
      passed: ['moody'],
      output: expect.stringContaining('warning: it is flaky'),
    });
  workspace.write('collects/a/data', '2');
  expect((await pltTest(workspace, ['-x'])).output).not.toContain('warning');
  expect((await pltTest(workspace, ['-x'])).last).toContain('1 reused');
});
