import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname } from '@plt/system';
import type { Repository } from './repository.ts';

/** Adds a line to the log that Racket too writes when it installs or removes a package. */
export function logEvent({ logFile }: Repository, event: string): void {
  if (logFile === false) return;
  mkdirSync(dirname(logFile), { recursive: true });
  appendFileSync(logFile, `${new Date().toISOString()} ${event}\n`);
}
