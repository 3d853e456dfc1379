import { existsSync, mkdirSync } from 'node:fs';
import { writeIfChanged } from '@plt/atomic-file';
import { join, resolve } from '@plt/system';
import { STATE_FOLDER } from './paths.ts';

/**
 * The folder ignores itself in git, but not while Nx's daemon runs: a new .gitignore stops the daemon, and a
 * command that was talking to it waits a minute and then switches it off. The rule that `init` adds covers that case.
 */
export function makeStateFolder(root: string): void {
  if (hasNxDaemon(root)) mkdirSync(join(root, STATE_FOLDER), { recursive: true });
  else writeIfChanged(join(root, STATE_FOLDER, '.gitignore'), '*\n');
}

export function hasNxDaemon(root: string): boolean {
  const data = process.env.NX_WORKSPACE_DATA_DIRECTORY ?? '.nx/workspace-data';
  return existsSync(resolve(root, data, 'd/server-process.json'));
}
