// The files that `raco pkg create --source` takes, less ours and what installers have made.
import { posix } from 'node:path';
import { InstallState } from '@plt/collection-setup';
import { INFO_FILE_NAMES, parseInfo, type Info } from '@plt/info-reader';
import { isAbsolute } from '@plt/system';
import { UserError } from '@plt/user-error';
import { child } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import type { OwnPackage } from './packages.ts';
import { toolFileLookup } from './tool-files.ts';

const OMITTED_BY_DEFAULT = /^(\.git.*|\.svn|.*~|#.*#|synced\.rktd|compiled|doc)$/s;

export function readInfo({ workspace, env }: Session, file: string): Info {
  return parseInfo(workspace.tree.read(file), file, { env });
}

/** Workspace paths, in an order that is the same everywhere. */
export function sourceFiles(session: Session, { root, projects }: OwnPackage): string[] {
  const { tree } = session.workspace;
  const isToolFile = toolFileLookup(session);
  const generated = new Set(projects.flatMap((project) => new InstallState(session, project).created));
  const [omitted, kept] = [new Set<string>(), new Set<string>()];
  // An info file can keep a file inside a folder that is omitted, so those are entered too.
  const visit = (folder: string, isTaken: boolean): string[] => {
    const { files, folders } = tree.list(folder);
    if (isTaken && tree.faultIn(folder)) throw unreadable(folder);
    const infoName = INFO_FILE_NAMES.find((name) => files.has(name));
    if (infoName) {
      const info = readInfo(session, child(folder, infoName));
      for (const path of pathsIn(info, 'source-omit-files', folder)) omitted.add(path);
      for (const path of pathsIn(info, 'source-keep-files', folder)) kept.add(path);
    }
    return [...files, ...folders].sort().flatMap((name) => {
      const path = child(folder, name);
      if (name === '.git' || generated.has(path) || isToolFile(path)) return [];
      const takes = !omitted.has(path) && (kept.has(path) || (isTaken && !OMITTED_BY_DEFAULT.test(name)));
      return folders.has(name) ? visit(path, takes) : takes ? path : [];
    });
  };
  return visit(root, true);
}

function pathsIn(info: Info, field: string, folder: string): string[] {
  return (info.strings(field) ?? []).map((path) => {
    if (path === '' || isAbsolute(path))
      throw info.error(field, `${JSON.stringify(path)} in \`${field}\` is not a relative path`);
    return posix.join(folder, path).replace(/\/$/, '');
  });
}

function unreadable(folder: string): UserError {
  return new UserError('this folder cannot be read, so the archive would lack its files', {
    location: { file: folder },
    hint: 'check its permissions and its name, or list it in `source-omit-files`',
  });
}
