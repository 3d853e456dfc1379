import { accessSync, constants } from 'node:fs';
import { dirname, join } from '@plt/system';
import { isPrefix, type Prefix } from './entry-path.ts';
import type { ArchiveHeader } from './header.ts';

/** Where the paths of a plt-relative archive go, by their first element. */
export type Folders = Record<Prefix, string>;

/** Racket's own choice: the installation if the archive prefers it and its `test-plt-dirs` can be written. */
export function preferredFolders(
  header: ArchiveHeader,
  choices: { user: Folders; installation: Folders },
): Folders {
  const { user, installation } = choices;
  const tested = (header.testPltDirs ?? []).map((name) =>
    isPrefix(name) ? installation[name] : join(dirname(installation.collects), name),
  );
  return header.pltHomeRelative && tested.every(isWritable) ? installation : user;
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
