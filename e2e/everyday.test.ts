// `plt new`, `plt run` and `plt repl`.
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { createWorkspace } from './harness/index.ts';
import { base, computed, info, launcher } from './harness/sources.ts';
import { testedWorkspace } from './harness/test-runs.ts';

const SCRIPT = '.nx-plugin-plt/plt.cjs';

test("a new program runs, passes its own workflow's commands, and installs with raco", async () => {
  const outer = await createWorkspace({ '../catalog/pkg/.keep': '' }, { bare: true });
  const cwd = '../hello';
  expect(await outer.plt(['new', 'hello', '--app'], { cwd: '..' })).toMatchObject({ stderr: '' });
  expect((await outer.plt(['run', '--', 'you'], { cwd })).stdout).toBe('Hello, you!');

  const { steps } = parse(outer.read(`${cwd}/.github/workflows/racket.yml`)).jobs.build;
  expect(steps.flatMap(({ run }: { run?: string }) => run ?? [])).toEqual([`node ${SCRIPT} ci`]);
  expect(outer.exists(`${cwd}/package.json`)).toBe(false);
  const { output } = await outer.run('node', [SCRIPT, 'ci'], { cwd });
  expect(output).toMatch(/manuals +1 rendered\ntests +1 test passed\n[^]*Passed in [\d.]+ s$/);

  const script = outer.read(`${cwd}/${SCRIPT}`);
  outer.write(`${cwd}/${SCRIPT}`, '// Another build.');
  expect((await outer.plt(['init'], { cwd })).stderr).toContain('is another build of plt');
  await outer.plt(['init', '--update-workflow'], { cwd });
  expect(outer.read(`${cwd}/${SCRIPT}`) === script).toBe(true);

  const user = { cwd: '..', env: { PLTADDONDIR: outer.path('../user') } };
  const flags = ['--user', '--deps', 'fail', '--no-docs', '--catalog', `file://${outer.path('../catalog')}`];
  await outer.run('raco', ['pkg', 'install', ...flags, './hello'], user);
  expect((await outer.run('racket', ['-l', 'hello'], user)).stdout).toBe('Hello, world!');
});

test('a new package joins the workspace around it, and a refused one leaves nothing', async () => {
  const workspace = await testedWorkspace({ 'collects/tally/main.rkt': base('') });
  expect((await workspace.plt(['new', 'libs/kite'])).stdout).toContain('as part of the workspace');
  expect(workspace.list('libs/kite')).toEqual(['info.rkt', 'main.rkt', 'scribblings/kite.scrbl']);
  for (const [name, reason] of [
    ['libs/kite', 'exists already'],
    ['a/Kite', 'cannot name a package'],
    ['a/json', 'your Racket has a collection or package `json`'],
    ['a/tally', 'this workspace has a collection or package `tally`'],
    ['libs/kite/a/tail', 'inside the collection `kite`'],
  ])
    expect(await workspace.plt(['new', name], { reject: false })).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining(reason),
    });
  expect([workspace.exists('a'), workspace.exists('libs/kite/a')]).toEqual([false, false]);
});

test('run and repl build only what is needed, and hand over arguments, input, signals and the exit code', async () => {
  const workspace = await testedWorkspace({
    'collects/word/main.rkt': computed('(getenv "WORD")'),
    'collects/echo/info.rkt': info(launcher('echo')),
    'collects/echo/main.rkt': base(`(require word) (define private 41)
      (module+ main (writeln (list value (current-command-line-arguments) (read-line))) (exit 3))`),
    'collects/echo/wait "a".rkt': base(`(module+ main
      (with-handlers ([exn:break:terminate? (lambda (_) (exit 5))] [exn:break? (lambda (_) (exit 4))])
        (displayln "waiting") (flush-output) (sync never-evt)))`),
  });
  const run = (args: string[], WORD = 'one', input = 'in') =>
    workspace.plt(args, { env: { WORD }, input, reject: false });
  await run(['setup', 'word']);
  workspace.write('collects/echo/broken.rkt', base('(nonsense)'));
  expect(await run(['run', '--', '-v', 'a b'])).toMatchObject({
    exitCode: 3,
    output: '("one" #("-v" "a b") "in")',
  });
  expect((await run(['run', 'echo', '--', '--', '-h'], 'two')).stdout).toBe('("two" #("--" "-h") "in")');
  expect((await run(['run', 'collects/echo/main.rkt', '-h'])).stdout).toBe('("one" #("-h") "in")');
  expect((await run(['repl', 'echo'], 'one', '(add1 private)')).stdout).toContain('42');
  expect((await run(['repl', 'collects/echo/wait "a".rkt'], 'one', '(exit 6)')).exitCode).toBe(6);

  for (const [name, reason] of [
    ['echo/broken', /broken.rkt:2:1: .*nonsense: unbound/],
    ['ecoh', /no launcher, file or module `ecoh`.*\n +hint: its launchers are echo$/],
  ] as const)
    expect(await run(['run', name])).toMatchObject({
      exitCode: 1,
      stdout: '',
      stderr: expect.stringMatching(reason),
    });

  const waiting = workspace.start('plt', ['run', 'collects/echo/wait "a".rkt']);
  await waiting.waitFor(/waiting/);
  process.kill(Number(waiting.pid), 'SIGTERM');
  expect((await waiting.result).exitCode).toBe(5);
});
