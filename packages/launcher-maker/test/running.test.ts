import { execFileSync, spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { getInfo } from '@plt/info-reader';
import { afterAll, expect, test } from 'vitest';
import { launchersOf, renderLauncher } from '../src/index.ts';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'plt-launcher-')));
afterAll(() => rmSync(scratch, { recursive: true }));
const env = { PATH: process.env.PATH, HOME: scratch, LC_ALL: 'C.UTF-8' };
const racketValue = (expression) =>
  execFileSync('racket', ['-l', 'racket/base', '-e', `(display ${expression})`], { env }).toString();
const VERSION = racketValue('(version)');
const RACKET = racketValue(`(find-executable-path (find-system-path 'exec-file))`);
const AWKWARD = ['a b', `it's "x"`, '$HOME `id` $(id)', '', '*', 'back\\slash', 'two\nlines', 'é'];

const REPORT = `#lang racket/base
(for ([text (list* (find-system-path 'run-file) (getenv "PLTADDONDIR") (getenv "PLT_USER_ADDON_DIR")
                   (vector->list (current-command-line-arguments)))])
  (printf "~a\\0" text))
(exit 3)`;

function put(file, content, mode) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content, { mode });
}

function workspace(fields, racket = 'racket') {
  const root = mkdtempSync(join(scratch, `it's a "$work" space-`));
  put(join(root, 'collects/tally/info.rkt'), `#lang info\n${fields}`);
  put(join(root, 'collects/tally/main.rkt'), REPORT);
  put(join(root, '.setup-plt/addon', VERSION, 'links.rktd'), '(("tally" "../../../collects/tally"))');
  for (const launcher of launchersOf(getInfo(join(root, 'collects/tally')), ['tally'])) {
    for (const { name, content, mode } of renderLauncher(launcher, { rootFromBin: '../..', racket })) {
      put(join(root, 'dist/bin', name), content, mode);
    }
  }
  return root;
}

const plain = (kind = 'racket') =>
  `(define ${kind}-launcher-names '("tally")) (define ${kind}-launcher-libraries '("main.rkt"))`;

function run(program, args = [], options = {}) {
  const { stdout, stderr, status } = spawnSync(program, args, {
    cwd: scratch,
    ...options,
    env: { ...env, ...options.env },
  });
  const words = stdout.toString().split('\0').slice(0, -1);
  const [runFile, addon, userAddon, ...rest] = words;
  return { status, stderr: stderr.toString(), words, runFile, addon, userAddon, args: rest };
}

test.each(['racket', 'mzscheme', 'gracket'])(
  'a %s launcher passes arguments and the exit code unchanged',
  (kind) => {
    const root = workspace(plain(kind));
    const program = join(root, 'dist/bin/tally');
    const addon = join(root, '.setup-plt/addon');
    expect(run(program, AWKWARD)).toMatchObject({
      status: 3,
      stderr: '',
      runFile: program,
      addon,
      args: AWKWARD,
    });
  },
);

test.each(['racket', 'gracket'])('the flags of a %s launcher stay text', (kind) => {
  const flags = ['-l-', 'tally/main', ...AWKWARD].map((flag) => JSON.stringify(flag)).join(' ');
  const root = workspace(
    `(define ${kind}-launcher-names '("tally")) (define ${kind}-launcher-flags '((${flags})))`,
  );
  expect(run(join(root, 'dist/bin/tally'), ['last']).args).toEqual([...AWKWARD, 'last']);
});

test('a launcher runs after a move, through links, from PATH, by a bare name and with CDPATH set', () => {
  const root = join(scratch, '-moved $here');
  renameSync(workspace(plain()), root);
  mkdirSync(join(scratch, 'links/dist/bin'), { recursive: true });
  symlinkSync(join(root, 'dist/bin'), join(scratch, 'bin link'));
  symlinkSync('../bin link/tally', join(scratch, 'links/relative'));
  symlinkSync(join(scratch, 'links/relative'), join(scratch, 'links/absolute'));
  const runs = [
    run('absolute', [], { env: { PATH: `${join(scratch, 'links')}:${env.PATH}` } }),
    run('dist/bin/tally', [], { cwd: root, env: { CDPATH: join(scratch, 'links') } }),
    run('sh', ['tally'], { cwd: join(root, 'dist/bin') }),
  ];
  for (const result of runs)
    expect(result).toMatchObject({ status: 3, addon: join(root, '.setup-plt/addon') });
});

test("the user's add-on folder is passed on once, even when it is empty", () => {
  const program = join(workspace(plain()), 'dist/bin/tally');
  const userAddon = (variables) => run(program, [], { env: variables }).userAddon;
  expect(userAddon({})).toBe('');
  expect(userAddon({ PLTADDONDIR: join(scratch, 'my "own"') })).toBe(join(scratch, 'my "own"'));
  expect(userAddon({ PLTADDONDIR: scratch, PLT_USER_ADDON_DIR: '' })).toBe('');
});

test('Racket may be an absolute path or a path in the workspace, and a missing one is named', () => {
  expect(run(join(workspace(plain(), RACKET), 'dist/bin/tally')).status).toBe(3);
  const root = workspace(plain(), "./my $racket's");
  const program = join(root, 'dist/bin/tally');
  expect(run(program)).toMatchObject({ status: 127, stderr: expect.stringContaining('cannot find Racket') });
  symlinkSync(RACKET, join(root, "my $racket's"));
  expect(run(program).status).toBe(3);
});

test('a GUI launcher runs Racket where there is no GRacket', () => {
  const root = workspace(plain('gracket'), 'alone/racket');
  put(join(root, 'alone/racket'), '#!/bin/sh\nexec racket "$@"', 0o755);
  expect(run(join(root, 'dist/bin/tally'), AWKWARD)).toMatchObject({ status: 3, args: AWKWARD });
});

test('a GUI launcher names an X flag that lacks its value', () => {
  const result = run(join(workspace(plain('gracket')), 'dist/bin/tally'), ['-title']);
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('-title needs a value') });
});

test('the names and Racket arguments are those of the launchers that raco setup makes', () => {
  const root = workspace(
    `(define racket-launcher-names '("PDF Tally" "Élan.v2")) (define racket-launcher-libraries '("main.rkt" "x/y.ss"))
     (define mzscheme-launcher-names '("old")) (define mzscheme-launcher-libraries '("unused.ss"))
     (define mzscheme-launcher-flags '(("-e" "'(a $b)")))
     (define gracket-launcher-names '("Tally View")) (define gracket-launcher-flags '(("-name" "t" "-l" "tally")))
     (define mred-launcher-names '("old-view")) (define mred-launcher-libraries '("main.rkt"))`,
    'echo/racket',
  );
  const addon = join(root, '.setup-plt/addon');
  const setup = [
    '-l-',
    'raco',
    'setup',
    '--avoid-main',
    '--no-zo',
    '--no-docs',
    '--no-info-domain',
    '--only',
    'tally',
  ];
  execFileSync('racket', setup, { env: { ...env, PLTADDONDIR: addon } });
  // Both sets of launchers are pointed at a program that prints its name and arguments.
  for (const name of ['racket', 'gracket'])
    put(join(root, 'echo', name), `#!/bin/sh\nprintf '%s\\0' ${name} "$@"`, 0o755);
  const theirs = join(addon, VERSION, 'bin');
  const names = readdirSync(theirs);
  expect(readdirSync(join(root, 'dist/bin')).filter((name) => !name.endsWith('.cmd'))).toEqual(names);
  expect(names).toHaveLength(5);
  for (const name of names) {
    const script = readFileSync(join(theirs, name), 'utf8').replace(/^bindir=.*/m, 'bindir=../../echo');
    for (const args of [[], ['-geometry', '1 x', '-iconic', 'file', '-rv', ...AWKWARD]]) {
      const cwd = join(root, 'dist/bin');
      const expected = run('sh', ['-c', script, name, ...args], { cwd }).words;
      expect(expected).toContain('-N');
      expect(run('sh', [name, ...args], { cwd }).words).toEqual(expected);
    }
  }
});
