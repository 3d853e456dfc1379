import type { Comparison } from '@plt/action-cache';
import type { Attempt } from './attempt.ts';
import { chanceIn } from './chance.ts';
import type { Pass } from './passes.ts';
import { hasFailed } from './result.ts';

/** A count of checks may vary by chance, or with the order of threads. So it differs only if new runs agree on it. */
export function comparePass(stored: Pass, { verdict, observation, repeatable }: Attempt): Comparison {
  if (hasFailed(verdict)) return `it was a pass, and a new process fails (${verdict.reason})`;
  if (verdict.total === stored.verdict.total || (observation && chanceIn(observation).length > 0)) return {};
  const difference = `it counted ${stored.verdict.total}, and a new process counts ${verdict.total} tests`;
  return repeatable ? { [difference]: '' } : difference;
}
