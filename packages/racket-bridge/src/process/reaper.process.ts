// The other side of reaper.ts. Each line of input has a leftover, and whether it is still there.
import { createInterface } from 'node:readline';
import { removeIfFree } from '@plt/system';
import { killTree } from './kill-tree.ts';
import type { Leftover } from './reaper.ts';

const left = new Set<Leftover>();
for await (const line of createInterface({ input: process.stdin })) {
  const [leftover, isLeft] = JSON.parse(line) as [Leftover, boolean];
  if (isLeft) left.add(leftover);
  else left.delete(leftover);
}
for (const each of left)
  if (typeof each === 'number') killTree(Math.abs(each), 'session', { hasEnded: each < 0 });
for (const each of left) if (typeof each === 'string') removeIfFree(each);
