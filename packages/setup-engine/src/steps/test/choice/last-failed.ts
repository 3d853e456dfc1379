// The files that failed when they last ran in this checkout, for `--failed`.
import { DerivedTable } from '@plt/collection-graph';
import { hasFailed, type Test, type TestResult } from '../result.ts';

type Named = Pick<Test, 'file' | 'settings'>;

const tableOf = (root: string): DerivedTable<true> => new DerivedTable(root, 'failed-tests');
const nameOf = ({ file, settings }: Named): string => JSON.stringify([file, settings.submodule ?? 'test']);

export function lastFailed(root: string): (test: Named) => boolean {
  const table = tableOf(root);
  return (test) => table.get(nameOf(test)) === true;
}

/** A failure of a part is one of the file, but a part's pass says nothing about the rest. */
export function noteFailures(root: string, results: TestResult[]): void {
  const table = tableOf(root);
  for (const result of results) {
    const name = nameOf(result.test);
    if (!hasFailed(result) && result.test.settings.case === undefined) table.delete(name);
    else if (hasFailed(result) && !table.get(name)) table.set(name, true);
  }
  table.save();
}
