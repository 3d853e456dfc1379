// Reuse of work that runs other programs or loads foreign libraries, and of any command.
import { describe, expect, test } from 'vitest';
import { buildRefuser, REFUSALS } from '../tools/sandbox/refuse-seccomp.ts';
import type { Environment } from '../tools/sandbox/environment.ts';
import { base, computed, info, launcher } from './harness/sources.ts';
import { holds, pltTest, ranIn, shell, testedWorkspace } from './harness/test-runs.ts';

describe('a test that runs a program', () => {
  test('depends on the environment, less what changes with each run, and is shared with another checkout', async () => {
    const workspace = await testedWorkspace({
      'collects/a/plain.rkt': shell('grep -q 1 ../../data'),
      'collects/a/in-line.rkt': shell('test "$GITHUB_SHA" != bad'),
      'collects/a/in-file.rkt': shell('sh ../../script'),
      'collects/a/pure.rkt': holds("(random-ref '(#t))", 'racket/random'),
      script: 'test "$CI_JOB_ID" != bad',
      data: '1',
    });
    const passed = async (env: Environment, where = workspace) => (await pltTest(where, [], { env })).passed;
    expect(await passed({})).toEqual(['in-file', 'in-line', 'plain', 'pure']);
    expect(await passed({ GITHUB_RUN_ID: '2', SHLVL: '5' })).toEqual([]);
    expect(
      (await pltTest(workspace, [], { env: { GITHUB_SHA: 'bad', CI_JOB_ID: 'bad' } })).order.sort(),
    ).toEqual(['in-file', 'in-line']);
    const why = await workspace.plt(['why', 'collects/a/plain.rkt'], { env: { ANY: '1' } });
    expect(why.stdout).toContain('test: would run: the environment variable ANY has changed');

    await workspace.commit();
    const clone = await workspace.clone();
    expect(await passed(workspace.env, clone)).toEqual([]);
    clone.write('data', '2');
    expect((await pltTest(clone, [], { env: workspace.env })).order).toEqual(['plain']);
  });

  test('where there can be no tracer, has the same verdict, is not reused, and says why', async () => {
    const workspace = await testedWorkspace({
      'collects/a/good.rkt': shell('true'),
      'collects/a/bad.rkt': shell('false'),
      'collects/off/info.rkt': info('(define trace-programs #f)'),
      'collects/off/off.rkt': shell("grep -q '^Seccomp_filters:.'$FILTERS'$' /proc/self/status"),
    });
    buildRefuser(workspace.path('../refuse'));
    const refused = (...args: string[]) =>
      workspace.run(workspace.path('../refuse'), [REFUSALS.deny, 'plt', ...args], { reject: false });
    for (let run = 0; run < 2; run++)
      expect(ranIn((await refused('test', '-v', 'collects/a')).output)).toMatchObject({
        passed: ['good'],
        failed: ['bad'],
      });
    const reason = 'the kernel or a container refuses seccomp';
    expect((await refused('why', 'collects/a/good.rkt')).stdout).toContain(
      `runs another program (${reason})`,
    );
    expect((await refused('doctor')).stdout).toContain(`warning  tracing: ${reason}`);
    expect(await refused('exec', '--cache', 'echo', 'said')).toMatchObject({
      exitCode: 0,
      stdout: 'said',
      stderr: `warning: the result is not kept, because ${reason}`,
    });

    const FILTERS = (await workspace.run('awk', ['/^Seccomp_filters/ { print $2 }', '/proc/self/status']))
      .stdout;
    expect((await pltTest(workspace, ['-x', 'collects/off'], { env: { FILTERS } })).passed).toEqual(['off']);
    expect((await workspace.plt(['why', 'collects/off/off.rkt'])).stdout).toContain(
      '(tracing is switched off)',
    );
  });

  test('runs again with no tracer if that may have made it fail', async () => {
    // Without arguments, io_uring_setup fails with ENOSYS only under the tracer, or where it is absent.
    const errno =
      '(begin ((get-ffi-obj "syscall" #f (_fun #:save-errno \'posix _long _long _long -> _long)) 425 0 0) (saved-errno))';
    const workspace = await testedWorkspace({
      'errno.rkt': base(`(require ffi/unsafe) (display ${errno})`),
      'collects/a/ring.rkt': holds(`(= ${errno} (string->number (getenv "ERRNO")))`, 'ffi/unsafe'),
    });
    const ERRNO = (await workspace.run('racket', ['errno.rkt'])).stdout;
    expect((await pltTest(workspace, ['collects/a'], { env: { ERRNO } })).passed).toEqual(['ring']);
  });

  test("fails once another project's launcher breaks", async () => {
    const says = (word: string) => base(`(module+ main (display "${word}"))`);
    const workspace = await testedWorkspace({
      'collects/greeter/info.rkt': info(launcher('greeter')),
      'collects/greeter/main.rkt': says('hello'),
      'collects/smoke/smoke.rkt': shell('test "$(../../dist/bin/greeter)" = hello'),
    });
    const run = async () => {
      await workspace.plt(['setup']);
      return pltTest(workspace, ['collects/smoke']);
    };
    expect([(await run()).passed, (await run()).order]).toEqual([['smoke'], []]);
    workspace.write('collects/greeter/main.rkt', says('broken'));
    expect((await run()).failed).toEqual(['smoke']);
  });
});

test('a macro, an installer and a manual are done again when what their programs read changes, and only then', async () => {
  const output = (file: string) => `(with-output-to-string (lambda () (system* "/bin/cat" ${file})))`;
  const workspace = await testedWorkspace({
    'collects/kiln/info.rkt': info(
      `(define pre-install-collection "build.rkt") (define scribblings '(("kiln.scrbl")))`,
    ),
    'collects/kiln/build.rkt': base(`(require racket/system) (provide pre-installer)
      (define (pre-installer top here) (or (system "cc -shared -o c/libheat.so c/heat.c") (error "cc")))`),
    'collects/kiln/macro.rkt': computed(output('"../../for-macro"'), 'racket/port racket/system'),
    'collects/kiln/kiln.scrbl': `#lang scribble/base\n@(require racket/port racket/system)\n@title{Kiln}\n@${output('(collection-file-path "text" "kiln")')}`,
    'collects/kiln/text': 'first-text',
    'for-macro': 'first',
    'c/heat.c': 'int heat(void) { return 1; }',
  });
  const setUp = async () =>
    (await workspace.plt(['setup', '-v'])).output + (await workspace.plt(['docs', '-v'])).output;
  const page = () =>
    workspace
      .list('dist/docs')
      .filter((file) => /kiln\/index\.html$/.test(file))
      .map((file) => workspace.read(`dist/docs/${file}`))
      .join();
  await setUp();
  // The linker has now seen the library that it made.
  await setUp();
  workspace.write('README.md', 'unrelated');
  expect(await setUp()).not.toMatch(/has changed|not kept|ran the/);
  expect(page()).toContain('first-text');

  workspace.write({ 'for-macro': 'second', 'c/heat.c': 'int heat(void) { return 2; }' });
  expect(await setUp()).toContain('c/heat.c has changed');
  const values =
    '(display (list value ((get-ffi-obj "heat" (ffi-lib (path->complete-path "c/libheat.so")) (_fun -> _int)))))';
  expect(
    (
      await workspace.plt([
        'exec',
        'racket',
        '-l',
        'racket/base',
        '-l',
        'ffi/unsafe',
        '-l',
        'kiln/macro',
        '-e',
        values,
      ])
    ).stdout,
  ).toBe('(second 2)');
  workspace.write('collects/kiln/text', 'second-text');
  await workspace.plt(['docs']);
  expect(page()).toContain('second-text');
});

describe('a cached command', () => {
  const NATIVE = {
    'native/Makefile': 'libx.so: x.o\n\tcc -shared -o $@ x.o\nx.o: x.c x.h\n\tcc -c x.c\n',
    'native/x.c': '#include "x.h"\nint x(void) { return X; }\n',
    'native/x.h': '#define X 1\n',
  };
  const REPLAYED = 'replayed, since nothing that it read has changed';

  test('is replayed, with what it printed and wrote, until something that it read changes', async () => {
    const workspace = await testedWorkspace(NATIVE);
    const exec = (...words: string[]) =>
      workspace.plt(['exec', '--cache', '-v', ...words], { reject: false });
    const make = () => exec('--', 'make', '-C', 'native');
    const first = await make();
    const library = workspace.read('native/libx.so');
    expect(first.stdout).toContain('cc -c x.c');
    expect(await make()).toMatchObject({ stdout: first.stdout, stderr: REPLAYED });

    for (const file of ['x.o', 'libx.so']) workspace.remove(`native/${file}`);
    workspace.move('moved');
    expect(await make()).toMatchObject({
      stdout: expect.stringContaining(workspace.path('native')),
      stderr: REPLAYED,
    });
    expect(workspace.read('native/libx.so')).toBe(library);
    workspace.write('native/x.h', '#define X 2\n');
    expect((await make()).stderr).toBe('running, since native/x.h has changed');
    expect(workspace.read('native/libx.so')).not.toBe(library);
    expect((await make()).stderr).toBe(REPLAYED);

    workspace.write('count', 'x');
    for (let run = 0; run < 2; run++) await exec('sed', '-i', 's/x/xy/', 'count');
    expect(workspace.read('count')).toBe('xyy');

    // A replay never takes the place of a run that would keep, add to or write through what is there.
    for (let run = 0; run < 2; run++) await exec('sh', '-c', 'echo x >> log');
    const scripts = ['test -e config || echo default > config', 'echo new > secret; echo new > link'];
    for (const script of scripts) await exec('sh', '-c', script);
    workspace.write({ config: 'mine', secret: 'old' });
    await workspace.run('sh', ['-c', 'chmod 600 secret; ln -sf real link']);
    for (const script of scripts) await exec('sh', '-c', script);
    expect(['log', 'config', 'real'].map((file) => workspace.read(file))).toEqual([
      'x\nx\n',
      'mine',
      'new\n',
    ]);
    expect((await workspace.run('stat', ['-c', '%a', 'secret'])).stdout).toBe('600');
  });

  test('is not stored if it fails or leaves a process, and --verify finds one that rests on the clock', async () => {
    const workspace = await testedWorkspace({});
    const exec = (...words: string[]) => workspace.plt(['exec', '--cache', ...words], { reject: false });
    const failing = ['sh', '-c', 'echo out; echo error > /dev/stderr; exit 3'];
    expect(await exec(...failing)).toMatchObject({ exitCode: 3, stdout: 'out', stderr: 'error' });
    expect((await exec('-v', ...failing)).stderr).toContain(
      'its last result was not kept, because it failed',
    );
    const daemon = await exec('sh', '-c', 'while [ ! -e stop ]; do sleep 0.1; done &');
    workspace.write('stop', '');
    expect(daemon.stderr).toBe('warning: the result is not kept, because it left a process running');
    expect(await exec('absent')).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('cannot run absent'),
    });

    expect((await exec('')).stderr).toContain('there is no such program');
    const plain = await workspace.plt(['exec', '--cache', 'printf', '%s|', '', 'é'], {
      env: { LC_ALL: 'C' },
    });
    expect(plain.stdout).toBe('|é|');

    const clock = ['sh', '-c', 'date +%N > now'];
    await exec(...clock);
    expect(await exec('--verify', ...clock)).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining('now differs'),
    });
  });

  test('is an executor too, which does not let Nx cache it', async () => {
    const target = { executor: 'nx-plugin-plt:exec', options: { program: 'make', args: ['libx.so'] } };
    const workspace = await testedWorkspace({
      ...NATIVE,
      'native/project.json': JSON.stringify({
        name: 'native',
        targets: { build: target, stale: { ...target, cache: true } },
      }),
    });
    expect((await workspace.nx(['build', 'native'])).output).toContain('running, since');
    workspace.remove('native/libx.so');
    workspace.remove('native/x.o');
    expect((await workspace.nx(['build', 'native'])).output).toContain(REPLAYED);
    expect(workspace.exists('native/libx.so')).toBe(true);
    expect((await workspace.nx(['stale', 'native'], { reject: false })).output).toContain(
      'has `cache: true`',
    );
  });
});
