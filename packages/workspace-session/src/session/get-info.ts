import type { Workspace } from '@plt/collection-graph';
import { getInfo as getFolderInfo, INFO_FILE_NAMES, parseInfo, type Info } from '@plt/info-reader';
import type { Environment } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { child, statIfPresent } from '@plt/workspace-files';
import { findRoot } from './options.ts';
import { listNames } from './select.ts';
import { Session } from './session.ts';

export interface GetInfoOptions {
  /** Any folder of the workspace. Default: the current one. */
  cwd?: string;
  env?: Environment;
}

/**
 * Racket's `get-info`: the info file of a collection, given as `a/b` or `['a', 'b']`, or undefined if it has none.
 * The workspace is searched first, which needs no Racket. Throws a `UserError` if there is no such collection.
 */
export async function getInfo(
  collection: string | string[],
  { cwd = process.cwd(), env }: GetInfoOptions = {},
): Promise<Info | undefined> {
  const path = [collection].flat().join('/').replace(/\/$/, '');
  const [name = '', ...rest] = path.split('/');
  if ([name, ...rest].some((part) => /^\.{0,2}$|[\\\0]/.test(part)))
    throw new UserError(`\`${path}\` is not a collection path`, { hint: 'write one such as `net/url`' });
  const session = await Session.open(findRoot(cwd), { env });
  try {
    const { tree } = session.workspace;
    const own = ownFolders(session.workspace, name, rest);
    const file = own
      .flatMap((folder) => INFO_FILE_NAMES.map((each) => child(folder, each)))
      .find((each) => tree.has(each));
    if (file) return parseInfo(tree.read(file), join(session.root, file), { env });

    const inputs = await (own.length > 0 ? session.registerIfInstalled() : session.register());
    const installed = (inputs?.installation.foldersOf(name) ?? [])
      .map((folder) => join(folder, ...rest))
      .filter((folder) => statIfPresent(folder)?.isDirectory());
    for (const folder of installed) {
      const info = getFolderInfo(folder, { env });
      if (info) return info;
    }
    if (own.length + installed.length > 0) return undefined;
    const names = session.workspace.projects.flatMap(({ collection }) => collection || []);
    throw new UserError(`there is no collection \`${path}\`, in this workspace or installed`, {
      hint: names.length > 0 ? `the workspace has ${listNames(names, path)}` : undefined,
    });
  } finally {
    await session.close();
  }
}

function ownFolders({ projects, tree }: Workspace, name: string, rest: string[]): string[] {
  return projects
    .filter(({ collection }) => collection === name)
    .map(({ root }) => rest.reduce(child, root))
    .filter((folder) => rest.length === 0 || tree.hasFolder(folder));
}
