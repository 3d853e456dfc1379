import { UserError } from '@plt/user-error';
import { sha1 } from '@plt/workspace-files';

/** One of the parts into which tests and manuals are split. `index` counts from 1. */
export interface Shard {
  index: number;
  count: number;
}

/** Reads `I/N`. With no text, there is one shard. */
export function shardOf(text: string = '1/1'): Shard {
  const [index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new UserError(`a shard is written I/N, with I from 1 to N, but it is ${text}`, {
    hint: 'for the first of three, write --shard 1/3',
  });
}

/**
 * A file's path alone decides. A split by times, sizes or the list of files would be more even, but two machines that
 * differed in one of those could both leave a file out.
 */
export function isInShard(file: string, { index, count }: Shard): boolean {
  return count === 1 || Number.parseInt(sha1(file.normalize()).slice(0, 8), 16) % count === index - 1;
}
