export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

/** Such as `compiled 1 module, reused 5`. */
export function describeCompiling(compiled: number, reused: number): string {
  return `compiled ${count(compiled, 'module')}${reused > 0 ? `, reused ${reused}` : ''}`;
}

export const NO_TEST = 'no test was run';

export const describeDated = (files: number): string =>
  `${count(files, 'file')} used the clock or random numbers, and will be reused only today`;

/** In `raco test`'s words. Undefined if there was no check. */
export function describeChecks(files: { failed: number; total: number }[]): string | undefined {
  const sum = (field: 'failed' | 'total'): number => files.reduce((so, file) => so + file[field], 0);
  const [failed, total] = [sum('failed'), sum('total')];
  if (total === 0) return undefined;
  return failed > 0 ? `${failed}/${total} test failures` : `${count(total, 'test')} passed`;
}

export const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;
