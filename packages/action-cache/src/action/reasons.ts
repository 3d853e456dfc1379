// Why work has to be done, and why its result cannot be kept.
import type { Effect } from '@plt/racket-bridge';
import { describeInput, nameOf, type Input } from './input.ts';

export type Uncacheable =
  /** `fields` are those by which an info file would declare its inputs, if one can. `untraced` is the tracer's reason. */
  | { kind: 'unseen'; effect: Effect; fields: string; untraced?: string }
  | { kind: 'changed'; input: Input }
  | { kind: 'bytecode'; module: string }
  | { kind: 'large' | 'off' | 'failed' | 'random' | 'disputed' | 'flaky' | 'signal' };

export type Miss =
  | { kind: 'off' | 'new' | 'rejected' | 'dropped' | 'always' | 'flaky' }
  /** Something that is known beforehand, in the step's words. */
  | { kind: 'key'; part: string }
  | { kind: 'input'; input: Input }
  | { kind: 'output'; path: string }
  | { kind: 'unstored'; uncacheable: Uncacheable };

/** The effects that leave a run fully observed. Any other does not. */
export const SEEN_EFFECTS: readonly Effect[] = ['variable-names'];

const EFFECTS: Partial<Record<Effect, string>> = {
  subprocess: 'runs another program',
  network: 'uses the network',
  place: 'starts a place',
  foreign: 'calls a foreign library',
  unwatched: 'ran on a Racket that does not show what it uses',
};

/** In words that follow "it". */
export function describeUncacheable(uncacheable: Uncacheable): string {
  switch (uncacheable.kind) {
    case 'unseen': {
      const { effect, untraced } = uncacheable;
      return `${EFFECTS[effect] ?? 'could not be fully observed'}${untraced === undefined ? '' : ` (${untraced})`}`;
    }
    case 'changed':
      return `used ${describeInput(uncacheable.input)}, which changed while it ran`;
    case 'bytecode':
      return `loads ${uncacheable.module}, which another tool has compiled`;
    case 'large':
      return 'wrote more than the store takes';
    case 'off':
      return 'ran with the cache switched off';
    case 'failed':
      return 'failed';
    case 'random':
      return 'says that it is random';
    case 'disputed':
      return 'passed only in a new process';
    case 'flaky':
      return 'is flaky: it has both failed and passed on the same inputs';
    case 'signal':
      return 'was interrupted by a signal';
  }
}

const OTHER_CHANGES: Record<string, string> = {
  'checkout:path': 'its result holds the path of the checkout that made it',
  'checkout:name': 'it names the checkout that made its result, by a path that is written out',
  'checkout:characters':
    "this checkout's path has other special characters, such as a space, than that of its last run",
  'checkout:run': 'its last run could not be observed',
  'machine:day': 'it uses the clock or random numbers, and its last pass is from another day',
};

export function describeMiss(miss: Miss): string {
  switch (miss.kind) {
    case 'off':
      return 'the cache is switched off';
    case 'always':
      return 'its info file says that it always runs';
    case 'flaky':
      return `it ${describeUncacheable({ kind: 'flaky' })}`;
    case 'new':
      return 'the store has no result for it';
    case 'dropped':
      return 'the store no longer has its result';
    case 'rejected':
      return 'its stored result has proved wrong here';
    case 'key':
      return `${miss.part} has changed`;
    case 'input':
      return OTHER_CHANGES[nameOf(miss.input)] ?? `${describeInput(miss.input)} has changed`;
    case 'output':
      return `${miss.path}, which it wrote, is not as it left it`;
    case 'unstored': {
      const { uncacheable } = miss;
      const remedy =
        uncacheable.kind === 'unseen' && uncacheable.fields
          ? `, and its info file has no ${uncacheable.fields}`
          : '';
      return `its last result was not kept, because it ${describeUncacheable(uncacheable)}${remedy}`;
    }
  }
}
