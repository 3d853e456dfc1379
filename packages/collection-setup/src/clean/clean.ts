import { lstatSync, readdirSync, rmSync } from 'node:fs';
import type { Project } from '@plt/collection-graph';
import type { Info } from '@plt/info-reader';
import { dirname, isAbsolute, join, realPath, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { isWithin, namesIn, statIfPresent } from '@plt/workspace-files';
import { count, type Session } from '@plt/workspace-session';

/**
 * Deletes what each folder's `clean` field names, or else its bytecode. A folder that is named loses its files,
 * but not its subfolders. Nothing is deleted if any path leaves the collection.
 */
export function cleanProject({ root }: Session, project: Project): string | undefined {
  // A broken info file may have a `clean` field that protects something.
  const [fault] = project.errors.filter(({ location }) => /(^|\/)info\.(rkt|ss)$/.test(location?.file ?? ''));
  if (fault) throw fault;
  const doomed = project.directories
    .filter((directory) => isWithin(directory, project.root))
    .flatMap((directory) => {
      const folder = join(root, directory);
      const info = project.infos.find((each) => each.directory === directory)?.info;
      const named = info?.strings('clean');
      return (named ?? defaultPaths(folder)).flatMap((path) => filesAt(folder, path, named && info));
    });
  for (const file of doomed) rmSync(file, { force: true });
  return doomed.length > 0 ? `deleted ${count(new Set(doomed).size, 'file')}` : undefined;
}

function defaultPaths(folder: string): string[] {
  const native = join(folder, 'compiled/native');
  const platforms = namesIn(native).filter((name) => statIfPresent(join(native, name))?.isDirectory());
  return [
    'compiled',
    'compiled/errortrace',
    'compiled/native',
    ...platforms.flatMap((name) => [`compiled/native/${name}`, `compiled/native/${name}/cs`]),
  ];
}

function filesAt(folder: string, path: string, info: Info | undefined): string[] {
  const target = resolve(folder, path);
  const isFolder = statIfPresent(target)?.isDirectory() === true;
  const exists =
    statIfPresent(dirname(target))?.isDirectory() && lstatSync(target, { throwIfNoEntry: false });
  const escapes = exists && !isWithin(realPath(isFolder ? target : dirname(target)), realPath(folder));
  if (isAbsolute(path) || !isWithin(target, folder) || escapes) {
    const reason = `cannot clean "${path}", which is outside the collection`;
    throw (
      info?.error('clean', reason, 'name only files and folders inside it') ??
      new UserError(reason, { location: { file: target } })
    );
  }
  if (!isFolder) return exists ? [target] : [];
  return readdirSync(target, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? [] : join(target, entry.name),
  );
}
