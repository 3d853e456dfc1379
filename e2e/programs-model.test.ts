// A random history of edits to what tests reach only through other programs: scripts, child Rackets, places, C, SQLite
// and tools on PATH. After each step every verdict must be the model's, and no test may run for an edit that is not
// its own. PLT_MODEL_STEPS and PLT_MODEL_SEED make the history longer, or another one.
import { execFileSync } from 'node:child_process';
import { chmodSync, symlinkSync } from 'node:fs';
import { delimiter } from 'node:path';
import { expect, test } from 'vitest';
import { base, info } from './harness/sources.ts';
import { holds, pltTest, testedWorkspace } from './harness/test-runs.ts';
import type { Workspace } from './harness/index.ts';
import { Dice } from './model/changes.ts';

const STEPS = Number(process.env.PLT_MODEL_STEPS ?? 6);
const SEED = Number(process.env.PLT_MODEL_SEED ?? 1);
const STEPS_BETWEEN_CLEAN_RUNS = 100;

interface Way {
  /** Gives the number that was set. The test passes if that is even. */
  get: string;
  requires?: string;
  set(workspace: Workspace, number: number): void;
}

const shell = (line: string) => `(system/exit-code ${JSON.stringify(`cd ../..; ${line}`)})`;
const provides = (number: number) => base(`(provide value) (define value ${number})`);

function writeScript(workspace: Workspace, file: string, body: string) {
  workspace.write(file, `#!/bin/sh\n${body}\n`);
  chmodSync(workspace.path(file), 0o755);
}

const WAYS: Record<string, Way> = {
  script: {
    get: shell('scripts/outer'),
    set: (workspace, number) => workspace.write('scripts/inner.sh', `exit ${number}`),
  },
  listing: {
    get: shell('set -- data/listed/*; exit $(($# - 1))'),
    set(workspace, number) {
      workspace.remove('data/listed');
      for (let index = 0; index <= number; index++) workspace.write(`data/listed/${index}`, '');
    },
  },
  link: {
    get: shell('read n < data/link/n; exit $n'),
    set(workspace, number) {
      workspace.remove('data/link');
      symlinkSync(`${number}`, workspace.path('data/link'));
    },
  },
  mode: {
    get: shell('[ -x data/maybe ]'),
    set: (workspace, number) => chmodSync(workspace.path('data/maybe'), [0o755, 0o644, 0o700, 0o600][number]),
  },
  copy: {
    get: shell('t=$(mktemp -d); cp data/copied $t/a; mv $t/a $t/b; read n < $t/b; rm -r $t; exit $n'),
    set: (workspace, number) => workspace.write('data/copied', `${number}\n`),
  },
  // With 1 and 2, a tool earlier on PATH hides the other.
  tool: {
    get: shell('model-tool'),
    set(workspace, number) {
      workspace.remove('../first/model-tool');
      writeScript(
        workspace,
        number === 1 || number === 2 ? '../first/model-tool' : '../second/model-tool',
        `exit ${number}`,
      );
    },
  },
  variable: {
    get: shell('exit $CI_MODEL_NUMBER'),
    set: (workspace, number) => (workspace.env.CI_MODEL_NUMBER = `${number}`),
  },
  child: {
    get: '(system*/exit-code (find-exe) "-n" "-l" "racket/base" "-l" "program")',
    requires: 'compiler/find-exe',
    set: (workspace, number) => workspace.write('collects/program/value.rkt', provides(number)),
  },
  place: {
    get: `(place-channel-get (dynamic-place "../../loose/place.rkt" 'go))`,
    requires: 'racket/place/dynamic',
    set: (workspace, number) => workspace.write('data/for-place', `${number}`),
  },
  compiler: {
    get: shell('cc -o made/exit c/exit.c && made/exit'),
    set: (workspace, number) => workspace.write('c/exit.h', `#define NUMBER ${number}\n`),
  },
  make: {
    get: shell('make -s && exit $(cat made/by-make)'),
    set: (workspace, number) => workspace.write('data/for-make', `${number}`),
  },
  library: {
    get: '((get-ffi-obj "number" (ffi-lib (path->complete-path "../../c/libnumber.so")) (_fun -> _int)))',
    requires: 'ffi/unsafe',
    set: (workspace, number) =>
      execFileSync('cc', ['-shared', '-x', 'c', '-o', workspace.path('c/libnumber.so'), '-'], {
        input: `int number(void) { return ${number}; }`,
      }),
  },
  sqlite: {
    get: `(let ([c (sqlite3-connect #:database 'memory)])
            (query-exec c "attach '../../data/n.db' as n")
            (query-value c "pragma n.user_version"))`,
    requires: 'db/base db/sqlite3',
    set: (workspace, number) => workspace.write('data/n.db', emptyDatabase(number)),
  },
};

/** One page, by SQLite's file format, with this `user_version`. */
function emptyDatabase(version: number) {
  const page = Buffer.alloc(512);
  page.write('SQLite format 3\0');
  page.set([2, 0, 1, 1, 0, 64, 32, 32], 16);
  page.writeUInt32BE(version, 60);
  page.set([13, 0, 0, 0, 0, 2, 0], 100);
  return page;
}

test(
  `no verdict differs from a clean run's (seed ${SEED})`,
  { timeout: 240_000 + 60_000 * STEPS },
  async () => {
    const dice = new Dice(SEED);
    const names = Object.keys(WAYS);
    const workspace = await testedWorkspace({
      ...Object.fromEntries(
        Object.entries(WAYS).map(([name, { get, requires = '' }]) => [
          `collects/tests/${name}.rkt`,
          holds(`(even? ${get})`, `racket/system ${requires}`),
        ]),
      ),
      ...Object.fromEntries([0, 1, 2, 3].map((number) => [`data/${number}/n`, `${number}\n`])),
      'collects/program/info.rkt': info("(define test-omit-paths 'all)"),
      'collects/program/main.rkt': base('(require "value.rkt") (exit value)'),
      'collects/unrelated/main.rkt': provides(0),
      'loose/place.rkt': base(`(require racket/place/dynamic) (provide go)
      (define (go to) (place-channel-put to (call-with-input-file "../../data/for-place" read)))`),
      'c/exit.c': '#include "exit.h"\nint main(void) { return NUMBER; }\n',
      Makefile: 'made/stamp: data/for-make\n\tcp data/for-make made/by-make\n\ttouch made/stamp\n',
      'data/maybe': '',
      'made/.keep': '',
    });
    writeScript(workspace, 'scripts/outer', '. scripts/inner.sh');
    workspace.env.PATH = [workspace.path('../first'), workspace.path('../second'), workspace.env.PATH].join(
      delimiter,
    );
    const state = Object.fromEntries(names.map((name) => [name, 0]));
    for (const name of names) WAYS[name].set(workspace, 0);

    const events = {
      'an unrelated module changes': () =>
        workspace.write('collects/unrelated/main.rkt', provides(dice.below(4))),
      'the prose changes': () => workspace.write('collects/tests/README.md', `${dice.below(4)}`),
      'the next job starts': () => (workspace.env.GITHUB_RUN_ID = `${dice.below(1e6)}`),
      'bytecode is wiped': () => workspace.remove('collects/program/compiled'),
      'the output is wiped': () => workspace.remove('made/exit'),
    };
    const log: string[] = [];
    const before: Record<string, number | undefined> = {};
    for (let step = 0; step <= STEPS; step++) {
      const edited = step === 0 ? names : [dice.pick(names)];
      if (step > 0) {
        const mended = names.filter(
          (name) => state[name] % 2 === 1 && !edited.includes(name) && dice.below(8) > 0,
        );
        for (const name of mended) state[name] = dice.pick([0, 2]);
        const undone = dice.below(3) === 0 ? before[edited[0]] : undefined;
        before[edited[0]] = state[edited[0]];
        state[edited[0]] = undone ?? dice.below(4);
        edited.push(...mended);
        for (const name of edited) WAYS[name].set(workspace, state[name]);
        const event = dice.pick(Object.keys(events)) as keyof typeof events;
        events[event]();
        log.push(`${step}: ${edited.map((name) => `${name} = ${state[name]}`).join(', ')}; ${event}`);
      }
      const failing = names.filter((name) => state[name] % 2 === 1).sort();
      const { passed, failed, last, output } = await pltTest(workspace, ['-x']);
      const story = `${log.slice(-10).join('\n')}\n${output}`;
      expect(failed, story).toEqual(failing);
      expect(last, story).toContain(`${names.length - failing.length} passed, ${failing.length} failed`);
      if (step === 0) expect(passed).toEqual(names.toSorted());
      // The linker and make look at what they replace, so that is an input too.
      expect(
        passed.filter((name) => !edited.includes(name) && !['compiler', 'make'].includes(name)),
        story,
      ).toEqual([]);
      if (STEPS >= STEPS_BETWEEN_CLEAN_RUNS) process.stderr.write(`step ${log.at(-1) ?? 0}\n`);

      // The model itself is held against `raco test`.
      if (step === 0 || (step % STEPS_BETWEEN_CLEAN_RUNS !== 0 && step !== STEPS)) continue;
      const raco = await workspace.plt(['exec', '--', 'raco', 'test', '-x', '--table', 'collects/tests'], {
        reject: false,
      });
      const named = [...raco.stdout.matchAll(/^ *1 +1 collects\/tests\/(\w+)\.rkt$/gm)].map(
        ([, name]) => name,
      );
      expect(named.sort(), raco.output).toEqual(failing);
    }
  },
);
