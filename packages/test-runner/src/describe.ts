// Results in words.
import { posix } from 'node:path';
import type { Workspace } from '@plt/collection-graph';
import { formatLocation } from '@plt/user-error';
import { follow } from '@plt/workspace-files';
import { count, describeDated, NO_TEST } from '@plt/workspace-session';
import { rerunCommands } from './choice/rerun.ts';
import { leftOutWarning } from './left-out.ts';
import { hasFailed, type TestResult } from './result.ts';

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

/** Where a file has failed: at a check, at an exception, at the first place that its output names, or else at its start. */
export function placeOf(workspace: Workspace, result: TestResult): string {
  const text = outputOf(workspace, result);
  const places = [...text.matchAll(PLACE)].flatMap(([whole, path = '', position]) => {
    const file = [path, follow(workspace.root, posix.dirname(result.test.file), path)].find(
      (each) => !posix.isAbsolute(each) && workspace.tree.has(each),
    );
    return file ? { place: `${file}:${position}`, isCheck: whole.startsWith('location:') } : [];
  });
  const raisedAt = result.exceptions?.[0]?.frames[0];
  return (
    places.find(({ isCheck }) => isCheck)?.place ??
    (raisedAt && formatLocation(raisedAt)) ??
    places[0]?.place ??
    `${result.test.file}:1:0`
  );
}

/** The places of the failures, the totals as `raco test` gives them, and last the count of files. */
export function summarise(workspace: Workspace, results: TestResult[], milliseconds?: number): string[] {
  const ran = results.filter(({ status, cause }) => status !== 'absent' && cause !== 'setup');
  const notRun = new Set(
    results.flatMap(({ cause, test }) => (cause === 'setup' ? (test.project?.name ?? test.file) : [])),
  );
  const failures = ran.filter(hasFailed);
  const sum = (field: 'failed' | 'total'): number => ran.reduce((so, result) => so + result[field], 0);
  const reused = ran.filter((result) => result.reused && !hasFailed(result)).length;
  const parts = partsRun(results);
  const dated = ran.filter((result) => result.dated).length;
  const totals =
    sum('failed') > 0
      ? `${sum('failed')}/${sum('total')} test failures`
      : `${count(sum('total'), 'test')} passed`;
  const leftOut = leftOutWarning(workspace, results);
  return [
    ...(leftOut ? [`warning: ${leftOut}`] : []),
    ...ran.flatMap(({ test, reused, warning }) =>
      reused && warning ? `warning: ${test.file}: ${warning}` : [],
    ),
    ...failures.flatMap((result) => [
      `${placeOf(workspace, result)}: ${result.reason}`,
      ...rerunCommands(workspace.root, result).map((command) => `  rerun: ${command}`),
    ]),
    ...(notRun.size > 0 ? [`setup failed, so no test of ${[...notRun].join(', ')} was run`] : []),
    ...parts,
    ...(ran.length + notRun.size === 0 && parts.length === 0 ? [NO_TEST] : []),
    ...(dated > 0 ? [describeDated(dated)] : []),
    ...(sum('total') > 0 ? [totals] : []),
    `${count(ran.length, 'file')}: ${ran.length - failures.length} passed, ${failures.length} failed, ${reused} reused${milliseconds === undefined ? '' : `, in ${seconds(milliseconds)}`}`,
  ];
}

/** Says what has run in place of whole files. */
function partsRun(results: TestResult[]): string[] {
  const pattern = results.find(({ test }) => !test.cases)?.test.settings.case;
  const isMatched = results.some(({ status, cause }) => status !== 'absent' && cause !== 'setup');
  if (pattern !== undefined) {
    const quoted = JSON.stringify(pattern);
    return [isMatched ? `only the cases that match ${quoted} were run` : `no test case matches ${quoted}`];
  }
  return results.flatMap(({ test: { file, cases }, status, cause }) => {
    if (!cases || cause === 'setup') return [];
    const names = [...new Set(cases.map(({ name }) => JSON.stringify(name)))].join(', ');
    return status === 'absent' ? `${file} never came to ${names}` : `of ${file}, only ${names} ran`;
  });
}

export const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;
