// What came of one process for a test file. test-file.rkt is the other side.
import { closeSync, fstatSync, openSync, readSync, rmSync } from 'node:fs';
import { readIfPresent } from '@plt/atomic-file';
import { statIfPresent } from '@plt/collection-graph';
import { parseObservation, type Observation } from '@plt/racket-bridge';
import { itemsOf, readAll, ReadError, symbolName, type Datum } from '@plt/sexp';
import type { TestProcess } from './processes.ts';
import type { Test, TestResult } from './result.ts';

export interface Attempt {
  /** It gave up, and must be started again: alone, or in a process in which nothing is preloaded. */
  wants?: 'turn' | 'plain';
  verdict: Pick<TestResult, 'status' | 'failed' | 'total' | 'reason' | 'output' | 'milliseconds'>;
  /** Absent if the process ended without a report. */
  observation?: Observation;
  /** Its `config` submodule says that it is random. */
  random: boolean;
  /** It did what files must take turns for. */
  tookTurn: boolean;
}

const POLL_MILLISECONDS = 25;
/** Of a longer output, this much of each end is kept. */
const OUTPUT_END_BYTES = 4 * 1024 * 1024;

/** Undefined if the process was lost. */
export async function awaitAttempt(
  running: TestProcess,
  base: string,
  test: Test,
): Promise<Attempt | undefined> {
  const started = performance.now();
  const clock = watchClock(running, base, test);
  const exit = await running.ended;
  const exceeded = clock.stop();
  if (!exit) return undefined;
  const [ending, failed, total, random, tookTurn, notes] = readReport(`${base}.report`);
  const ran = { output: readOutput(`${base}.output`), milliseconds: Math.round(performance.now() - started) };
  for (const suffix of ['request', 'begun', 'report', 'output']) rmSync(`${base}.${suffix}`, { force: true });

  const how = symbolName(ending);
  const counts = { failed: numberOf(failed) ?? 0, total: numberOf(total) ?? 1 };
  const whole = { failed: 1, total: 1, ...ran };
  let verdict: Attempt['verdict'] = { status: 'passed', ...counts, ...ran };
  if (exceeded !== undefined)
    verdict = { status: 'timed out', reason: `timed out after ${exceeded} s`, ...whole };
  else if (exit.code !== 0)
    verdict = {
      status: 'failed',
      reason: exit.signal ? `ended by ${exit.signal}` : `exit code ${exit.code}`,
      ...whole,
    };
  else if (how === 'absent') verdict = { status: 'absent', failed: 0, total: 0, ...ran };
  else if (counts.failed > 0)
    verdict = { ...verdict, status: 'failed', reason: `${counts.failed} of ${counts.total} failed` };
  return {
    wants: how === 'turn' || how === 'plain' ? how : undefined,
    verdict,
    observation: notes && parseObservation(notes),
    random: isTrue(random),
    tookTurn: isTrue(tookTurn),
  };
}

/** As with `raco test`, a file's own timeout counts only if there is a default one, and loading it takes no time. */
function watchClock(running: TestProcess, base: string, test: Test): { stop(): number | undefined } {
  const usual = test.settings.timeout;
  if (usual === undefined) return { stop: () => undefined };
  let limit: { seconds: number; since: number } | undefined;
  let exceeded: number | undefined;
  const timer = setInterval(() => {
    const own = limit ? undefined : readIfPresent(`${base}.begun`)?.toString();
    if (own)
      limit = { seconds: own === '#f' ? (test.timeout ?? usual) : Number(own), since: performance.now() };
    if (!limit || performance.now() - limit.since < limit.seconds * 1000) return;
    exceeded = limit.seconds;
    running.kill();
  }, POLL_MILLISECONDS);
  return {
    stop() {
      clearInterval(timer);
      return exceeded;
    },
  };
}

function readReport(file: string): Datum[] {
  try {
    return itemsOf(readAll(readIfPresent(file)?.toString() ?? '', file)[0]) ?? [];
  } catch (error) {
    // The process was ended while it wrote.
    if (error instanceof ReadError) return [];
    throw error;
  }
}

function readOutput(file: string): string {
  if (!statIfPresent(file)?.size) return '';
  const descriptor = openSync(file, 'r');
  const { size } = fstatSync(descriptor);
  const part = (start: number, length: number): string => {
    const buffer = Buffer.alloc(length);
    return buffer.toString('utf8', 0, readSync(descriptor, buffer, 0, length, start));
  };
  const skipped = size - 2 * OUTPUT_END_BYTES;
  const text =
    skipped <= 0
      ? part(0, size)
      : `${part(0, OUTPUT_END_BYTES)}\n[${skipped} bytes left out]\n${part(size - OUTPUT_END_BYTES, OUTPUT_END_BYTES)}`;
  closeSync(descriptor);
  return text;
}

const numberOf = (datum: Datum | undefined): number | undefined =>
  datum?.type === 'number' ? datum.value : undefined;
const isTrue = (datum: Datum | undefined): boolean => datum?.type === 'boolean' && datum.value;
