// What a job tells, and how it goes on, when its files, its state or its output are not as expected.
import { expect, test } from 'vitest';
import { base, info } from './harness/sources.ts';
import { holds, testedWorkspace } from './harness/test-runs.ts';

const atCompileTime = (code: string, requires = '') =>
  base(`(require (for-syntax racket/base) ${requires})\n(begin-for-syntax ${code})`);

/** The lines that GitHub would take for commands. */
const commandsIn = (log: string) =>
  log.replace(/^::stop-commands::(.*)\n[^]*?^::\1::$/gm, '').match(/^::.*/gm) ?? [];

test('a message is a failure or a warning by what it is, whatever its words and its length', async () => {
  const workspace = await testedWorkspace({
    'collects/wren/info.rkt': info('(define test-always-run-paths "say.rkt")'),
    'collects/wren/say.rkt': holds('(displayln "::error::only a string")'),
  });
  const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: workspace.path('../summary') };
  const { stdout } = await workspace.plt(['test', '-x'], { env });
  expect(stdout).toContain('::error::only a string');
  expect(commandsIn(stdout)).toEqual([]);

  workspace.write({
    'collects/wren/main.rkt': `${atCompileTime('(eprintf "warning: this is deprecated\\n")')}\n(oops)`,
    'collects/wren/long.rkt': atCompileTime('(error (make-string 100000 #\\x))'),
  });
  const log = (await workspace.plt(['ci', '-x'], { env, reject: false })).stdout;
  expect(commandsIn(log)).toEqual([
    expect.stringMatching(/^::error file=collects\/wren\/long.rkt/),
    expect.stringMatching(/^::error file=collects\/wren\/main.rkt.*oops: unbound identifier/),
    expect.stringMatching(/^::warning file=collects\/wren\/info.rkt.*`test-always-run-paths` must be a list/),
  ]);
  expect(workspace.read('../summary').length).toBeLessThan(2000);
});

test('a module that is deleted during the build is named, and the job goes on', async () => {
  const workspace = await testedWorkspace({
    'collects/pond/first.rkt': atCompileTime(
      '(let ([gone (getenv "GONE")]) (when (file-exists? gone) (delete-file gone)))',
    ),
    'collects/pond/gone.rkt': base('(require "first.rkt")'),
    'collects/wren/main.rkt': holds('#t'),
  });
  const env = { GONE: workspace.path('collects/pond/gone.rkt') };
  const { stdout } = await workspace.plt(['ci', '-x', '-j', '1', '--junit', '../junit.xml'], {
    env,
    reject: false,
  });
  expect(stdout).toMatch(/\nFailures\n +collects\/pond\/gone.rkt: it was deleted during the build\n/);
  expect(stdout).not.toContain('ENOENT');
  expect(workspace.read('../junit.xml')).toContain('collects/wren/main.rkt');
});

test('state that is JSON of another shape counts as damaged', async () => {
  const workspace = await testedWorkspace({
    'collects/pond/info.rkt': info('(define install-collection "install.rkt")'),
    'collects/pond/install.rkt': base('(provide installer) (define (installer parent) (void))'),
  });
  await workspace.plt(['link']);
  const home = workspace.env.HOME ?? expect.fail('no home folder');
  const record = workspace.list(home).find((file) => file.endsWith('workspaces.json'));
  workspace.write(
    `${home}/${record ?? expect.fail('no record')}`,
    JSON.stringify({ version: 1, workspaces: [{ root: workspace.root }, null] }),
  );
  expect((await workspace.plt(['unlink'], { reject: false })).exitCode).toBe(0);

  for (const json of ['[null]', '{"a":{},"runs":{"a":null},"products":{"a":null},"entries":3}']) {
    for (const file of workspace.list('.setup-plt').filter((each) => each.endsWith('.json')))
      workspace.write(`.setup-plt/${file}`, json);
    expect((await workspace.plt(['setup'], { reject: false })).output).toMatch(
      /1 collection (set up|up to date)/,
    );
  }
});

test('under -j 1 a test and a manual do not run at the same time', async () => {
  // Each says when it begins and ends, and stays long enough for the other to begin.
  const span =
    '(let ([from (current-inexact-milliseconds)]) (sleep 4) (printf "span ~a ~a\\n" from (current-inexact-milliseconds)) "")';
  const workspace = await testedWorkspace({
    'collects/wren/info.rkt': info(`(define scribblings '(("wren.scrbl")))`),
    'collects/wren/wren.scrbl': `#lang scribble/base\n@${span}\n`,
    'collects/wren/a.rkt': holds(span),
    'collects/wren/b.rkt': holds(span),
  });
  const { stdout } = await workspace.plt(['ci', '-x', '-j', '1']);
  const spans = [...stdout.matchAll(/span (\S+) (\S+)/g)].map((match) => match.slice(1).map(Number));
  const times = spans.sort(([a = 0], [b = 0]) => a - b).flat();
  expect(times).toHaveLength(6);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
});
