// `plt test` against `raco test`. The installed packages have few tests, so the suite is generated, in the shape of a
// usual library: modules with contracts that build on one another, and a rackunit `test` submodule in each.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Bench } from './bench.ts';
import { afterEdit } from './edits.ts';
import { measure, race, type Measurement } from './measure.ts';
import { OurCopy } from './our-copy.ts';
import { expectSame, printComparisons, progress } from './report.ts';

const FILES = 90;
const CHECKS = 100;
const fileOf = (index: number): string => `collects/suite/m${index}.rkt`;

function moduleOf(index: number): string {
  const imports = [...new Set([index >> 1, Math.floor(index / 3), index - 10])].filter(
    (each) => each >= 0 && each < index,
  );
  return `#lang racket/base
(require racket/contract racket/list racket/match racket/string ${imports.map((each) => `"m${each}.rkt"`).join(' ')})
(provide (contract-out [struct entry${index} ([name string?] [size natural-number/c])]
                       [parse${index} (-> string? entry${index}?)]
                       [total${index} (-> (listof string?) natural-number/c)]))
(struct entry${index} (name size) #:transparent)
(define (parse${index} text)
  (match (string-split text ":")
    [(list name size) (entry${index} name (string->number size))]))
(define (total${index} texts)
  (apply max (apply + (map (compose1 entry${index}-size parse${index}) texts))
         (list ${imports.map((each) => `(entry${each}-size (parse${each} (first texts)))`).join(' ')})))
(module+ test
  (require rackunit)
  (for ([size ${CHECKS}])
    (check-equal? (total${index} (make-list 5 (format "a:~a" size))) (* 5 size))))
`;
}

export async function benchmarkTests(bench: Bench): Promise<void> {
  const ours = new OurCopy(bench, join(bench.scratch, 'tests'));
  const indexes = Array.from({ length: FILES }, (_, index) => index);
  await ours.initialise(Object.fromEntries(indexes.map((index) => [fileOf(index), moduleOf(index)])));
  const test = async (reused: number): Promise<Measurement> => {
    const measurement = await measure('plt', ['test', '-x'], ours);
    const expected = `${FILES} passed, 0 failed, ${reused} reused`;
    if (!measurement.stdout.includes(expected))
      throw new Error(`Expected ${expected}:\n${measurement.stdout}`);
    return measurement;
  };
  const place = { cwd: ours.cwd, env: { ...ours.env, PLTADDONDIR: join(ours.cwd, '.setup-plt/addon') } };
  const raco = (jobs: number) => (): Promise<Measurement> =>
    measure('raco', ['test', '-x', '-j', String(jobs), '-c', 'suite'], place);

  progress('tests');
  const cores = availableParallelism();
  const { cold, unchanged, edited, even, over } = await race(bench.runs, {
    // Both sides start from bytecode that setup has made.
    cold: async () => {
      await ours.clean();
      await ours.pltSetup();
      return test(0);
    },
    unchanged: () => test(FILES),
    edited: () => afterEdit(ours.cwd, { file: fileOf(FILES - 1), kind: 'change' }, () => test(FILES - 1)),
    even: raco(cores),
    over: raco(cores + 1),
  });
  const peer = even.seconds < over.seconds ? { ...even, jobs: cores } : { ...over, jobs: cores + 1 };
  const totals = ({ stdout }: Measurement): string[] => stdout.match(/^\d+ tests passed$/gm) ?? [];
  for (const run of [cold, unchanged, edited]) expectSame('totals', totals(run), totals(peer));
  printComparisons(`Tests: ${FILES} generated files, against \`raco test\``, [
    { title: 'No pass stored', ours: cold, peer },
    { title: 'An edit that reaches one file, compiling included', ours: edited, peer },
    { title: 'Nothing changed', ours: unchanged, peer },
  ]);
  console.log(`\nBoth said: ${totals(peer).join()}.`);
}
