// Which of the workspace's files a `define-runtime-path` ships.
import { isEditorFile, isIgnoredFolder } from '@plt/collection-graph';
import { join } from '@plt/system';
import { child, isWithin, sha1, statIfPresent } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { toolFileLookup } from '../package/tool-files.ts';

export interface Shipped {
  folders: string[];
  files: string[];
}

export function shippedFor(session: Session, path: string): Shipped {
  const { workspace, options } = session;
  if (!workspace.tree.hasFolder(path)) return { folders: [], files: [path] };
  const isToolFile = toolFileLookup(session);
  const visit = (folder: string): Shipped => {
    const pathsOf = (names: Set<string>): string[] =>
      [...names]
        .filter((name) => !isIgnoredFolder(name) && !isEditorFile(name))
        .map((name) => child(folder, name))
        .filter((each) => !isToolFile(each));
    const listing = workspace.tree.list(folder);
    const inner = pathsOf(listing.folders).map(visit);
    const files = [...pathsOf(listing.files), ...inner.flatMap((each) => each.files)];
    // A folder such as `dist` is there only after a build.
    const holdsOnlyOutputs =
      folder !== path && files.length === 0 && options.outputFolders.some((each) => isWithin(each, folder));
    return { folders: holdsOnlyOutputs ? [] : [folder, ...inner.flatMap((each) => each.folders)], files };
  };
  return visit(path);
}

/** A hash of the names that a path ships, and of which files can be run. Their contents are inputs of their own. */
export function outlineOf(session: Session, path: string): string {
  const { folders, files } = shippedFor(session, path);
  return sha1(JSON.stringify([folders, files.map((file) => [file, isExecutable(session.root, file)])]));
}

export function isExecutable(root: string, file: string): boolean {
  return ((statIfPresent(join(root, file))?.mode ?? 0) & 0o100) !== 0;
}
