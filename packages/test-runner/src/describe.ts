// A result's output and place, from the workspace root.
import { posix } from 'node:path';
import type { Workspace } from '@plt/collection-graph';
import { formatLocation } from '@plt/user-error';
import { follow } from '@plt/workspace-files';
import type { TestResult } from './result.ts';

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
