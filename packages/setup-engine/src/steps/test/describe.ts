// Results in words.
import { posix } from 'node:path';
import { follow, type Workspace } from '@plt/collection-graph';
import { count, type Print } from '../../session/report.ts';
import { NO_TEST } from '../../session/summary.ts';
import { leftOutWarning } from './left-out.ts';
import { hasFailed, NOT_SET_UP, type Test, type TestResult } from './result.ts';
import { flagsOf } from './settings.ts';

const RACKUNIT_PLACE = /^(location: +)(.+):(\d+:\d+)$/gm;
/** A place that begins a line of a message or of a trace. */
const PLACE = /^(?:location:)? *([^\n:]+):(\d+:\d+)/gm;
/** Lines of a trace that are about the runner. */
const OWN_FRAME =
  /^ +(body of ("?\.setup-plt\/racket\/|'plt-).*|(.*: )?run-test-(file|module)|.*\.setup-plt\/racket\/cases-.*)\n/gm;

/** A file's output, with source locations from the workspace root. Any other path may be a value, and stays. */
export function outputOf({ root, tree }: Workspace, { test, output }: TestResult): string {
  const isLocation = (before: string, after: string): boolean =>
    /body of (\(submod )?"$/.test(before) || (/(^|[\s(])$/.test(before) && /^[^\n:"]+::?\d/.test(after));
  const text = output
    .split(`${root}/`)
    .map((part, index, parts) =>
      index === 0 || isLocation(parts[index - 1]?.slice(-20) ?? '', part) ? part : `${root}/${part}`,
    )
    .join('')
    .replace(OWN_FRAME, '');
  // Before Racket 8.10, rackunit names a file from the folder that the test runs in.
  return text.replace(RACKUNIT_PLACE, (whole, label: string, path: string, position: string) => {
    const near = follow(root, posix.dirname(test.file), path);
    return tree.has(near) ? `${label}${near}:${position}` : whole;
  });
}

/** Where a file has failed: at the first place in the workspace that its output names, or else at its start. */
export function placeOf(workspace: Workspace, result: TestResult): string {
  const text = outputOf(workspace, result);
  const places = [...text.matchAll(PLACE)].flatMap(([whole, path = '', position]) => {
    const file = [path, follow(workspace.root, posix.dirname(result.test.file), path)].find(
      (each) => !posix.isAbsolute(each) && workspace.tree.has(each),
    );
    return file ? { place: `${file}:${position}`, isCheck: whole.startsWith('location:') } : [];
  });
  return (places.find(({ isCheck }) => isCheck) ?? places[0])?.place ?? `${result.test.file}:1:0`;
}

export function rerunCommand({ file, settings }: Test): string {
  const flags = flagsOf(settings);
  const own = flagsOf({ ...settings, submodule: undefined, arguments: [], fork: true });
  const passed = flags.slice(own.length);
  const words = [
    ...(settings.cover ? ['--cover'] : []),
    ...own,
    file.startsWith('-') ? `./${file}` : file,
    ...(passed.length > 0 ? ['--', ...passed] : []),
  ];
  const quoted = words.map((word) =>
    /^[\w./+=,@%-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`,
  );
  return `plt test ${quoted.join(' ')}`;
}

/** A file's heading, and then all that it printed. */
export function describeResult(
  workspace: Workspace,
  result: TestResult,
): [heading: string, ...rest: string[]] {
  const { test, reused, total, reason, milliseconds } = result;
  const output = outputOf(workspace, result).trimEnd();
  const printed = [
    ...(output === '' ? [] : [output]),
    ...(result.warning ? [`warning: ${result.warning}`] : []),
  ];
  const took = reused ? 'reused' : seconds(milliseconds);
  if (!hasFailed(result))
    return [`pass ${test.file} (${total > 0 ? `${count(total, 'test')}, ` : ''}${took})`, ...printed];
  return [`FAIL ${test.file} (${reason}, ${took})`, ...printed];
}

/** Prints what `describeResult` gives, with the reason for the run if `explains`. */
export function printResult(workspace: Workspace, result: TestResult, print: Print, explains = false): void {
  const [heading, ...rest] = describeResult(workspace, result);
  print(explains && result.why ? `${heading}: ${result.why}` : heading, hasFailed(result) ? 'bad' : 'good');
  for (const text of rest) print(text);
}

/** The places of the failures, the totals as `raco test` gives them, and last the count of files. */
export function summarise(workspace: Workspace, results: TestResult[], milliseconds?: number): string[] {
  const ran = results.filter(({ status, reason }) => status !== 'absent' && reason !== NOT_SET_UP);
  const notRun = new Set(
    results.flatMap(({ reason, test }) => (reason === NOT_SET_UP ? (test.project?.name ?? test.file) : [])),
  );
  const failures = ran.filter(hasFailed);
  const sum = (field: 'failed' | 'total'): number => ran.reduce((so, result) => so + result[field], 0);
  const reused = ran.filter((result) => result.reused && !hasFailed(result)).length;
  const pattern = JSON.stringify(results[0]?.test.settings.case) as string | undefined;
  const totals =
    sum('failed') > 0
      ? `${sum('failed')}/${sum('total')} test failures`
      : `${count(sum('total'), 'test')} passed`;
  const leftOut = leftOutWarning(workspace, results);
  return [
    ...(leftOut ? [`warning: ${leftOut}`] : []),
    ...failures.flatMap((result) => [
      `${placeOf(workspace, result)}: ${result.reason}`,
      `  rerun: ${rerunCommand(result.test)}`,
    ]),
    ...(notRun.size > 0 ? [`setup failed, so no test of ${[...notRun].join(', ')} was run`] : []),
    ...(pattern === undefined
      ? []
      : [
          ran.length > 0
            ? `only the cases that match ${pattern} were run`
            : `no test case matches ${pattern}`,
        ]),
    ...(ran.length + notRun.size === 0 && pattern === undefined ? [NO_TEST] : []),
    ...(sum('total') > 0 ? [totals] : []),
    `${count(ran.length, 'file')}: ${ran.length - failures.length} passed, ${failures.length} failed, ${reused} reused${milliseconds === undefined ? '' : `, in ${seconds(milliseconds)}`}`,
  ];
}

const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;
