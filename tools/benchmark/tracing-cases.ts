// What tracing costs: each test runs with a tracer and with none, and is never reused.
import { join } from 'node:path';
import type { Bench } from './bench.ts';
import { measure, race, type Measurement } from './measure.ts';
import { OurCopy } from './our-copy.ts';
import { printTable, progress, ratio, seconds } from './report.ts';

const CASES: Record<string, [title: string, requires: string, test: string]> = {
  pure: ['Pure Racket', 'racket/list', '(apply + (range 1000000))'],
  shell: ['A shell line of three programs', 'racket/system', '(system "ls | sort | wc -l")'],
  child: [
    'A child Racket that loads `racket` and `rackunit`',
    'racket/system compiler/find-exe',
    '(system* (find-exe) "-l" "racket" "-l" "rackunit")',
  ],
  compiler: ['A C compiler and linker', 'racket/system', '(system "cc -O2 -o /dev/null hello.c")'],
  sqlite: [
    'SQLite, 2,000 rows',
    'db/base db/sqlite3',
    `(let ([c (sqlite3-connect #:database 'memory)])
       (query-exec c "create table t (x)")
       (for ([i 2000]) (query-exec c "insert into t values (?)" i)))`,
  ],
};

export async function benchmarkTracing(bench: Bench): Promise<void> {
  const ours = new OurCopy(bench, join(bench.scratch, 'tracing'));
  const sources = Object.entries(CASES).map(([name, [, requires, test]]): [string, string] => [
    `collects/traced/${name}.rkt`,
    `#lang racket/base\n(require ${requires})\n(module+ test (unless ${test} (error "failed")))\n`,
  ]);
  await ours.initialise({
    ...Object.fromEntries(sources),
    'collects/traced/hello.c': '#include <stdio.h>\nint main(void) { return puts("hello") < 0; }\n',
  });
  progress('tracing');
  // This compiles the tests, and the tracer.
  await measure('plt', ['test'], ours);

  const rows: string[][] = [];
  for (const [name, [title]] of Object.entries(CASES)) {
    const test = (PLT_TRACE: string) => (): Promise<Measurement> =>
      measure('plt', ['test', '--no-cache', `collects/traced/${name}.rkt`], {
        cwd: ours.cwd,
        env: { ...ours.env, PLT_TRACE },
      });
    const { traced, plain } = await race(bench.runs, { traced: test('1'), plain: test('0') });
    rows.push([
      title,
      seconds(traced.seconds),
      seconds(plain.seconds),
      ratio(traced.seconds / plain.seconds),
    ]);
  }
  printTable('Tracing: `plt test` of one file', ['The test runs', 'Traced', 'Untraced', 'Ratio'], rows);
}
