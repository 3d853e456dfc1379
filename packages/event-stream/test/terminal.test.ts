import { describe, expect, test } from 'vitest';
import {
  failure,
  notice,
  reporterView,
  taskLines,
  terminalView,
  warning,
  type Event,
  type Reporter,
  type Style,
} from '../src/index.ts';
import { failed, manual, passed, skipped, step, tests } from './samples.ts';

/** A line of standard error begins with `2> `. */
function shown(style: Style, ...events: Event[]): string[] {
  const lines: string[] = [];
  events.forEach(terminalView(style, ({ text, stderr }) => lines.push(`${stderr ? '2> ' : ''}${text}`)));
  return lines;
}

const SETUP: Style = { results: 'headings', stderr: 'failures' };
const JOB: Style = { results: 'news' };
const TEST: Style = { results: 'messages' };

describe('steps', () => {
  const broken = step({ status: 'failure', messages: [warning('old form'), failure('a.rkt:2:1: oops')] });
  const restored = step({ summary: 'compiled 0 modules, reused 3', compiled: [] });

  test('a failure has a heading, and goes to standard error with all its messages', () => {
    expect(shown(SETUP, restored, broken, step({ project: 'report', status: 'skipped' }), step())).toEqual([
      'tally: compiled 0 modules, reused 3',
      '2> tally: compile failed',
      '2> warning: old form',
      '2> a.rkt:2:1: oops',
      'report: skipped',
    ]);
    expect(shown(TEST, restored, broken)).toEqual(['warning: old form', 'a.rkt:2:1: oops']);
  });

  test('a job leaves to its report what was reused, the totals, and the warnings of the dependency check', () => {
    const check = step({
      step: 'check-deps',
      status: 'failure',
      messages: [failure('lacks'), warning('unused')],
    });
    const quiet = [
      restored,
      manual({ reused: true }),
      passed('a.rkt', { reused: true }),
      tests([]),
      failure('late'),
    ];
    expect(shown(JOB, ...quiet, check)).toEqual(['lacks']);
  });

  test('a front that shows results itself gets only notices and warnings, those of the machine apart', () => {
    expect(shown({}, broken, failure('late'), notice('waiting'), warning('no cache', 'machine'))).toEqual([
      'waiting',
      '2> warning: no cache',
    ]);
    expect(shown({ stderr: 'all' }, notice('waiting'))).toEqual(['2> waiting']);
  });

  test('what is started is named only with a reason, or by a verbose setup', () => {
    const started: Event = { type: 'started', kind: 'module', file: 'a.rkt' };
    expect([shown(SETUP, started), shown({ ...TEST, verbose: true }, started)]).toEqual([[], []]);
    expect(shown({ ...SETUP, verbose: true }, started)).toEqual(['compiling a.rkt']);
    expect(shown(SETUP, { ...started, why: 'it is new' })).toEqual([
      'compiling a.rkt',
      '  because it is new',
    ]);
    expect(shown(JOB, { ...started, why: 'it is new' })).toEqual(['compiling a.rkt: it is new']);
  });
});

test("a manual's page is named after its warnings and before its errors", () => {
  const location = { file: 'a.scrbl', line: 3, column: 0 };
  const messages = [failure('--strict allows none'), { ...warning('no such tag'), location }];
  expect(shown(TEST, manual({ messages, unstored: 'used the network', why: 'it is new' }))).toEqual([
    'a.scrbl:3:0: warning: no such tag',
    'rendered dist/docs/tally/index.html (not stored, because it used the network): it is new',
    '--strict allows none',
  ]);
});

describe('tests', () => {
  const results = [
    passed('a.rkt'),
    passed('idle.rkt', { total: 0 }),
    failed('b.rkt'),
    passed('c.rkt', { reused: true }),
  ];
  const headings = (style: Style) =>
    shown({ ...TEST, ...style }, ...results).filter((line) => / \(/.test(line));

  test('a file is named if it has counted or printed something, unless the run is quiet or verbose', () => {
    const [a, b] = ['pass a.rkt (2 tests, 0.12 s)', 'FAIL b.rkt (1 of 2 failed, 0.12 s)'];
    expect(headings({})).toEqual([a, b]);
    expect(headings({ quiet: true })).toEqual([b]);
    expect(headings({ verbose: true })).toEqual([a, 'pass idle.rkt (0.12 s)', b]);
  });

  test('the run ends with the places of its failures, and with totals that leave out what has not run', () => {
    const others = [
      skipped('d.rkt'),
      passed('e.rkt', { status: 'absent' }),
      passed('f.rkt', { reused: true, dated: true, warning: 'odd' }),
    ];
    expect(shown(TEST, tests([...results, ...others], { milliseconds: 1500 }))).toEqual([
      'warning: f.rkt: odd',
      'b.rkt:6:2: 1 of 2 failed',
      '  rerun: plt test --case sums b.rkt',
      'setup failed, so 1 file could not run',
      '1 file used the clock or random numbers, and will be reused only today',
      '1/8 test failures',
      '5 files: 4 passed, 1 failed, 2 reused, in 1.50 s',
    ]);
  });

  test('a run without tests says so, or says why', () => {
    expect(shown(TEST, tests([]))).toEqual(['no test was run', '0 files: 0 passed, 0 failed, 0 reused']);
    expect(shown(TEST, tests([], { messages: [notice('none failed')] }))).toEqual(['none failed']);
  });

  test('a watch names a change once in each round', () => {
    const reached = (file: string) =>
      passed(file, { total: 0, why: 'x.rkt has changed', followsChange: true });
    const lines = shown(TEST, reached('a.rkt'), reached('b.rkt'), tests([]), reached('a.rkt'));
    expect(lines.filter((line) => line === 'x.rkt has changed')).toHaveLength(2);
  });

  test("Nx's task repeats what a reused file printed, and has its failures last", () => {
    const talks = passed('talks.rkt', { reused: true, output: 'hello' });
    expect(
      taskLines(tests([failed('b.rkt'), talks, passed('c.rkt', { reused: true })]), {}).slice(0, 4),
    ).toEqual(['pass talks.rkt (2 tests, reused)', 'hello', 'FAIL b.rkt (1 of 2 failed, 0.12 s)', 'FAILURE']);
  });
});

describe("a program's Reporter", () => {
  const events: Event[] = [
    { type: 'started', kind: 'module', file: 'a.rkt', why: 'it is new' },
    { type: 'started', kind: 'installer', file: 'i.rkt', why: 'it has never run' },
    { type: 'progress', done: 1, total: 2, file: 'a.rkt' },
    warning('hidden'),
    step({ messages: [warning('old form')], compiled: ['a.rkt'], reused: [] }),
  ];
  function calls(verbose: boolean): unknown[][] {
    const made: unknown[][] = [];
    const names = ['result', 'compiling', 'explain', 'progress', 'notice'];
    const reporter: Reporter = Object.fromEntries(
      names.map((name) => [name, (...given: unknown[]) => made.push([name, ...given])]),
    );
    events.forEach(reporterView(reporter, verbose));
    return made;
  }

  test('is called with plain texts', () => {
    expect(calls(false)).toEqual([
      ['compiling', 'a.rkt'],
      ['explain', 'a.rkt', 'it is new'],
      ['notice', 'running i.rkt'],
      ['explain', 'i.rkt', 'it has never run', 'installer'],
      ['progress', { done: 1, total: 2, file: 'a.rkt' }],
      ['notice', 'warning: hidden'],
      [
        'result',
        {
          project: 'tally',
          step: 'compile',
          status: 'success',
          messages: ['warning: old form'],
          compiled: ['a.rkt'],
          reused: [],
        },
      ],
    ]);
  });

  test('gets the reasons as notices if the setup is verbose', () => {
    expect(calls(true).slice(0, 2)).toEqual([
      ['notice', 'compiling a.rkt'],
      ['notice', '  because it is new'],
    ]);
  });
});
