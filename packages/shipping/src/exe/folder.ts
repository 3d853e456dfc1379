// A standalone folder in memory, and how it gets to the disk.
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isTemporaryName, temporaryName } from '@plt/atomic-file';
import { dirname, isAbsolute, join, renameOver } from '@plt/system';
import { UserError } from '@plt/user-error';
import { child, namesIn, statIfPresent } from '@plt/workspace-files';

/** All paths are from its top, with `/`. */
export interface Folder {
  files: Record<string, Buffer>;
  executables: string[];
  /** A run-time folder may be empty. */
  emptyFolders: string[];
}

export function readFolder(top: string, takes: (name: string) => boolean = () => true): Folder {
  const found: Folder = { files: {}, executables: [], emptyFolders: [] };
  const visit = (folder: string): void => {
    const names = readdirSync(join(top, folder)).filter(takes).sort();
    if (names.length === 0) found.emptyFolders.push(folder);
    for (const path of names.map((name) => child(folder, name))) {
      const stats = statIfPresent(join(top, path));
      if (stats?.isDirectory()) visit(path);
      else found.files[path] = stats?.isFile() ? readFileSync(join(top, path)) : Buffer.alloc(0);
      if (stats?.isFile() && stats.mode & 0o100) found.executables.push(path);
    }
  };
  visit('.');
  return found;
}

/**
 * Leaves `top` holding this and nothing else. Until that is complete, what was there stays. The caller holds the
 * workspace's lock, so any temporary folder beside `top` is from a run that was stopped.
 */
export function placeFolder(top: string, folder: Folder): void {
  for (const name of namesIn(dirname(top)).filter(isTemporaryName))
    rmSync(join(dirname(top), name), { recursive: true, force: true });
  if (statIfPresent(top)?.isDirectory() && isSame(readFolder(top), folder)) return;
  const [fresh, old] = [temporaryName(top), temporaryName(top)];
  try {
    write(fresh, folder);
    if (existsSync(top)) renameOver(top, old);
    renameOver(fresh, top);
  } catch (error) {
    if (existsSync(old)) renameOver(old, top);
    throw error;
  } finally {
    rmSync(fresh, { recursive: true, force: true });
  }
  rmSync(old, { recursive: true, force: true });
}

function write(top: string, { files, executables, emptyFolders }: Folder): void {
  const paths = Object.keys(files);
  // They may have come from a remote store.
  const stray = [...paths, ...emptyFolders].find(
    (path) => isAbsolute(path) || path.split(/[/\\]/).includes('..'),
  );
  if (stray !== undefined)
    throw new UserError(`the stored folder has the path ${stray}, which leads out of it`, {
      hint: 'run with --no-cache',
    });
  for (const folder of [...emptyFolders, ...paths.map(dirname)])
    mkdirSync(join(top, folder), { recursive: true });
  for (const [path, content] of Object.entries(files)) {
    writeFileSync(join(top, path), content);
    chmodSync(join(top, path), executables.includes(path) ? 0o755 : 0o644);
  }
}

function isSame(a: Folder, b: Folder): boolean {
  const outline = ({ files, executables, emptyFolders }: Folder): string =>
    JSON.stringify([Object.keys(files), executables, emptyFolders].map((paths) => paths.toSorted()));
  return (
    outline(a) === outline(b) &&
    Object.entries(a.files).every(([path, content]) => b.files[path]?.equals(content))
  );
}
