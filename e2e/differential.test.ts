// Random programs with process-wide effects. What we make of each, in two orders and at -j 1 and -j 2, must be what a
// new Racket process makes of it. PLT_MODEL_PROGRAMS and PLT_MODEL_SEED give more programs, or other ones.
import { expect, test } from 'vitest';
import { MODULE_LIBRARIES, moduleProgram } from './differential/modules.ts';
import { TEST_LIBRARIES, testProgram } from './differential/tests.ts';
import type { Files, Workspace } from './harness/index.ts';
import { pltTest, testedWorkspace } from './harness/test-runs.ts';
import { Dice } from './model/changes.ts';

const PROGRAMS = Number(process.env.PLT_MODEL_PROGRAMS ?? 24);
const SEED = Number(process.env.PLT_MODEL_SEED ?? 1);
/** A round has this many programs of each of the two kinds. */
const ROUND = Math.min(50, Math.ceil(PROGRAMS / 2));
const FOLDER = 'collects/random';
const IDS = Array.from({ length: ROUND }, (_, id) => id);
const SEEDS = Array.from({ length: Math.ceil(PROGRAMS / 2 / ROUND) }, (_, round) => SEED * 1000 + round);

type NameOf = (id: number) => string;

/** Names decide the order in which files are taken. */
function shuffledNames(dice: Dice, prefix: string): NameOf {
  const left = [...IDS];
  const places = IDS.flatMap(() => left.splice(dice.below(left.length), 1));
  return (id) => `${prefix}-${100 + places[id]}-${id}.rkt`;
}

function workspaceOf(libraries: Files, nameOf: NameOf, textOf: (id: number) => string) {
  const files = [...Object.entries(libraries), ...IDS.map((id) => [nameOf(id), textOf(id)])];
  return testedWorkspace(Object.fromEntries(files.map(([name, text]) => [`${FOLDER}/${name}`, text])));
}

/** The message has the lines that differ, since a long run shows nothing else of a failure until its end. */
function expectSame(ours: string[], theirs: string[]) {
  const differing = theirs.flatMap((line, id) =>
    line === ours[id] ? [] : `ours ${ours[id]}\nRacket's ${line}`,
  );
  expect(ours, differing.join('\n')).toEqual(theirs);
}

/** One line for each module. */
async function valuesIn(workspace: Workspace, nameOf: NameOf) {
  const print = `(for ([name (current-command-line-arguments)])
    (define made? (file-exists? (build-path "compiled" (path-add-extension name #".zo"))))
    (writeln (if made? (dynamic-require name 'value) 'failed)))`;
  const run = await workspace.run('racket', ['-l', 'racket/base', '-e', print, '--', ...IDS.map(nameOf)], {
    cwd: FOLDER,
  });
  return run.stdout.split('\n').map((value, id) => `${id}: ${value}`);
}

test.for(SEEDS)(
  'modules compile as in a process of their own (seed %i)',
  { timeout: 3_600_000 },
  async (seed) => {
    const dice = new Dice(seed);
    const programs = IDS.map((id) => moduleProgram(dice, IDS.slice(0, id)));
    const layOut = (nameOf: NameOf) => workspaceOf(MODULE_LIBRARIES, nameOf, (id) => programs[id](nameOf));

    // This is what `raco make FILE` does, less its slow start, and its check of the modules that are compiled already.
    const make = `(define file (path->complete-path (vector-ref (current-command-line-arguments) 0)))
    (parameterize ([current-namespace (make-base-empty-namespace)]
                   [manager-skip-file-handler (lambda (other) (and (not (equal? other file)) (cons -inf.0 "")))])
      (managed-compile-zo file))`;
    const plainName = (id: number) => `plain-${id}.rkt`;
    const oracle = await layOut(plainName);
    await oracle.run('raco', ['make', ...Object.keys(MODULE_LIBRARIES)], { cwd: FOLDER });
    const failed = new Set<string>();
    for (const name of IDS.map(plainName)) {
      // `raco make` would try such an import again, and fail with it.
      const doomed = [...failed].some((other) => oracle.read(`${FOLDER}/${name}`).includes(`"${other}"`));
      const args = ['-l', 'racket/base', '-l', 'compiler/private/cm-minimal', '-e', make, '--', name];
      if (doomed || (await oracle.run('racket', args, { cwd: FOLDER, reject: false })).exitCode !== 0)
        failed.add(name);
    }
    const expected = await valuesIn(oracle, plainName);
    expect(failed.size).toBeLessThan(ROUND / 2);

    for (const jobs of ['1', '2']) {
      const nameOf = shuffledNames(dice, `j${jobs}`);
      const workspace = await layOut(nameOf);
      const { exitCode, output } = await workspace.plt(['setup', '-j', jobs], { reject: false });
      expectSame(await valuesIn(workspace, nameOf), expected);
      expect(exitCode, output).toBe(failed.size > 0 ? 1 : 0);
    }
  },
);

const TOTALS = /^(\d+\/\d+ test failures|\d+ tests? passed)$/gm;

function describeFile(id: number, failed: boolean, total: string | undefined, output: string) {
  const values = [...output.matchAll(new RegExp(`^value ${id} (.*)$`, 'gm'))].map(([, value]) => value);
  return `${id}: ${failed ? 'fails' : 'passes'} with ${total}: ${values.join(' ')}`;
}

test.for(SEEDS)('tests run as in a process of their own (seed %i)', { timeout: 3_600_000 }, async (seed) => {
  const dice = new Dice(seed);
  const programs = IDS.map((id) => testProgram(dice, id));
  let expected: { files: string[]; totals?: string; exitCode?: number } | undefined;

  for (const jobs of ['1', '2']) {
    const nameOf = shuffledNames(dice, `j${jobs}`);
    const workspace = await workspaceOf(TEST_LIBRARIES, nameOf, (id) => programs[id]);
    const fromRoot = (text: string) => text.replaceAll(`${workspace.root}/`, '');
    const ours = await pltTest(workspace, ['-x', '-j', jobs, '--no-cache', '--junit', '../report.xml']);
    if (!expected) {
      const raco = await workspace.run('raco', ['test', '-x', '--process', '--table', FOLDER], {
        input: '',
        reject: false,
      });
      const files = IDS.map((id) => {
        const [, failures, total] =
          new RegExp(`^ *(\\d*) +(\\d+) .*/${nameOf(id)}$`, 'm').exec(raco.stdout) ?? [];
        return describeFile(id, failures !== '', total, fromRoot(raco.stdout));
      });
      expected = { files, totals: raco.output.match(TOTALS)?.at(-1), exitCode: raco.exitCode };
    }
    const report = workspace.read('../report.xml');
    const files = IDS.map((id) => {
      const [, total, next] = new RegExp(`/${nameOf(id)}" assertions="(\\d+)".*\\n(.*)`).exec(report) ?? [];
      return describeFile(id, next?.includes('<failure') ?? true, total, fromRoot(ours.stdout));
    });
    expectSame(files, expected.files);
    expect([ours.stdout.match(TOTALS)?.at(-1), ours.exitCode]).toEqual([expected.totals, expected.exitCode]);
    // No program is flaky, so a fork and a new process never disagree.
    expect(ours.output).not.toContain('warning:');
  }
});
