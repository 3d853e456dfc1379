// `--verify`: compares a result that would be reused with new runs.
import { sha1 } from '@plt/workspace-files';
import type { Action, Found, Outcome } from './action.ts';
import { writtenBy } from './trace.ts';

/** A hash or a word for each of some parts of a result, by the words that name the part. */
export type Parts = Record<string, string>;

/**
 * How a run differs from a stored result. A string is a difference that needs no second run, such as a failure. A table
 * has each difference that may be chance, with what the run gave. Undefined if the run shows nothing.
 */
export type Comparison = string | Parts | undefined;

/**
 * A difference on which new runs agree, if there is one. A part that comes out differently from one new run to the next
 * is not reproducible, and shows nothing. `again` makes up to `repeats` more runs, only while a difference stands.
 */
export async function differenceOf(
  first: Comparison,
  again: () => Promise<Comparison>,
  repeats: number,
): Promise<string | undefined> {
  if (typeof first !== 'object') return first;
  let differences = Object.keys(first);
  for (let done = 0; done < repeats && differences.length > 0; done++) {
    const next = await again();
    if (typeof next !== 'object') return next;
    differences = differences.filter((each) => next[each] === first[each]);
  }
  return differences[0];
}

export function compareParts(stored: Parts, now: Parts): Parts {
  const parts = Object.keys({ ...stored, ...now }).filter((part) => stored[part] !== now[part]);
  return Object.fromEntries(parts.map((part) => [`${part} differs`, now[part] ?? '']));
}

/** Compares the files that are kept with two results. */
export function compareFiles(stored: Pick<Outcome<unknown>, 'files'>, made: typeof stored): Parts {
  const partsOf = ({ files = {} }: typeof stored): Parts =>
    Object.fromEntries(Object.entries(files).map(([file, bytes]) => [`its file ${file}`, sha1(bytes)]));
  return compareParts(partsOf(stored), partsOf(made));
}

/** Compares what the stored run wrote with the disk, since work that finds itself done writes nothing. */
export function compareWritten(
  { current }: Pick<Action<unknown>, 'current'>,
  { trace }: Found<unknown>,
): Parts {
  const stored = writtenBy(current, trace);
  const now = Object.keys(stored).map((path) => [path, current.checkout.disk.valueOf('file', path)] as const);
  return compareParts(stored, Object.fromEntries(now));
}

export function compareAll<Result>(
  action: Action<Result>,
  stored: Found<Result>,
  made: Outcome<Result>,
): Parts {
  const partsOf = (result: Result): Parts => ({ 'its result': JSON.stringify(result) });
  return {
    ...compareFiles(stored, made),
    ...compareWritten(action, stored),
    ...compareParts(partsOf(stored.result), partsOf(made.result)),
  };
}
