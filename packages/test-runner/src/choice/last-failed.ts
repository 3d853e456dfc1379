// The files that failed when they last ran in this checkout, for `--failed`.
import { DerivedTable } from '@plt/workspace-files';
import { hasFailed, type Test, type TestResult } from '../result.ts';

type Named = Pick<Test, 'file' | 'settings'>;

const tableOf = (root: string): DerivedTable<'failed' | 'not set up'> =>
  new DerivedTable(root, 'failed-tests');
const nameOf = ({ file, settings }: Named): string => JSON.stringify([file, settings.submodule ?? 'test']);

export function lastFailed(root: string): (test: Named) => boolean {
  const table = tableOf(root);
  return (test) => table.get(nameOf(test)) !== undefined;
}

/** A failure of a part is one of the file. Neither a part's pass nor a skip under `-x` takes a failure back. */
export function recordFailures(root: string, results: TestResult[]): void {
  const table = tableOf(root);
  for (const result of results) {
    const name = nameOf(result.test);
    const before = table.get(name);
    const isWhole = result.test.settings.case === undefined;
    if (hasFailed(result)) {
      if (before !== 'failed') table.set(name, result.cause === 'setup' ? 'not set up' : 'failed');
    } else if (isWhole && (result.status === 'passed' || before === 'not set up')) table.delete(name);
  }
  table.save();
}
