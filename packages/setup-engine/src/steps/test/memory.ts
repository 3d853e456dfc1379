import type { Attempt } from './attempt.ts';
import type { Used } from './passes.ts';

/** A watch keeps every result, failures too, so that a save runs only the files that it reaches. */
export class Memory {
  readonly results = new Map<string, { key: string; used: Used; verdict: Attempt['verdict'] }>();
  /** The last round has been reported, and all was set up in it. */
  isSettled = false;
}
