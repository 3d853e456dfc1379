// The failing checks of a test file, read from the reports that rackunit has printed. They never decide a verdict.
import type { Workspace } from '@plt/collection-graph';
import type { FailedCheck } from '@plt/event-stream';
import { isAbsolute } from '@plt/system';
import { outputOf } from './describe.ts';
import { reportsIn } from './failures/rackunit-reports.ts';
import { hasFailed, type TestResult } from './result.ts';

type Place = Pick<FailedCheck, 'file' | 'line' | 'column'>;

const LOCATION = /^location:\s+(.+):(\d+):(\d+)$/m;
const MESSAGE_LENGTH = 200;

/** It is empty for a file that failed otherwise, as by an error outside any check or by a timeout. */
export function failedChecks(workspace: Workspace, result: TestResult): FailedCheck[] {
  if (!hasFailed(result)) return [];
  return reportsIn(outputOf(workspace, result)).map(({ heading, kind, body: text }) => {
    const caseName = oneLine(heading);
    const checkName = /^name:\s+(.*)/.exec(text)?.[1];
    return {
      name: caseName || (checkName ?? 'error'),
      message: messageOf(checkName, text),
      details: `${heading}${kind}\n${text}`.trimEnd(),
      ...(placeIn(workspace, text) ?? placeOfCase(workspace, result.test.file, caseName)),
    };
  });
}

function placeIn({ tree }: Workspace, text: string): Place | undefined {
  const [, file, line, column] = LOCATION.exec(text) ?? [];
  if (file === undefined || isAbsolute(file) || !tree.has(file)) return undefined;
  return { file, line: Number(line), column: Number(column) };
}

/** rackunit gives no place for an error between a case's checks, so this looks for the case's name in the source. */
function placeOfCase({ tree }: Workspace, file: string, name: string): Place {
  const literal = JSON.stringify(name.split(' > ').at(-1));
  const lines = name !== '' && tree.has(file) ? tree.read(file).toString().split('\n') : [];
  const index = lines.findIndex((line) => line.includes(literal));
  return { file, line: Math.max(index, 0) + 1, column: lines[index]?.indexOf(literal) ?? 0 };
}

function messageOf(checkName: string | undefined, text: string): string {
  const facts = oneLine(text.replace(/^name:.*\n/, '').replace(LOCATION, ''));
  const whole = [checkName, facts].filter(Boolean).join(': ');
  return whole.length > MESSAGE_LENGTH ? `${whole.slice(0, MESSAGE_LENGTH - 3)}...` : whole;
}

const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();
