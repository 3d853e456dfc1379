import { spawnSync } from 'node:child_process';
import { ancestors } from '@plt/workspace-files';

/** The files in git's index, with their folders, from the workspace root. None if git cannot tell. */
export function trackedFiles(root: string): Set<string> {
  const { stdout, status } = spawnSync('git', ['ls-files', '-z', '--recurse-submodules'], {
    cwd: root,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const files = status === 0 ? stdout.split('\0').filter(Boolean) : [];
  return new Set(files.flatMap((file) => [...ancestors(file)]));
}
