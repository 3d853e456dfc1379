import type { Folders } from '@plt/archive-format';
import type { Workspace } from '@plt/collection-graph';
import { getInfo, type Info } from '@plt/info-reader';
import type { Installation } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { child, statIfPresent, workspacePath } from '@plt/workspace-files';
import { findRoot } from './options.ts';
import { Session } from './session.ts';

/** What packing and unpacking need to know of their surroundings. Paths are absolute. */
export interface CollectionLookup {
  root: string;
  collectsRoot: string;
  /** The workspace's own. */
  collections?: string[];
  /** The folders that supply a collection or sub-collection: the workspace's, then the installed ones. */
  findCollection(collection: string[]): string[];
  infoIn(folder: string): Info | undefined;
  /** These are absent where there is no Racket. */
  racketVersion?: string;
  userFolders?: Folders;
  installationFolders?: Folders;
}

export function findCollectionIn(
  workspace: Workspace,
  installation?: Installation,
): (collection: string[]) => string[] {
  return ([name = '', ...rest]) => [
    ...workspace.projects
      .filter(({ collection }) => collection === name)
      .map(({ root }) => rest.reduce(child, root))
      .filter((folder) => rest.length === 0 || workspace.tree.hasFolder(folder))
      .map((folder) => join(workspace.root, folder)),
    ...(installation?.foldersOf(name) ?? [])
      .map((folder) => join(folder, ...rest))
      .filter((folder) => statIfPresent(folder)?.isDirectory()),
  ];
}

/** The graph has the info files of archives that are not unpacked yet. */
export function infoLookupIn(workspace: Workspace): (folder: string) => Info | undefined {
  return (folder) => {
    const path = workspacePath(workspace.root, folder);
    const owner = workspace.ownerOf(path);
    return owner?.archive ? owner.infos.find(({ directory }) => directory === path)?.info : getInfo(folder);
  };
}

export async function collectionLookup(cwd: string): Promise<CollectionLookup> {
  return lookupIn(await Session.open(findRoot(cwd)));
}

export async function lookupIn(session: Session): Promise<CollectionLookup> {
  const { root, options, workspace } = session;
  const installation = (await session.registerIfInstalled())?.installation;
  const toolchain = installation?.toolchain;
  return {
    root,
    collectsRoot: join(root, options.collects[0] ?? 'collects'),
    collections: workspace.projects.flatMap(({ collection }) => collection || []),
    findCollection: findCollectionIn(workspace, installation),
    infoIn: infoLookupIn(workspace),
    racketVersion: toolchain?.version,
    userFolders: toolchain && foldersUnder(toolchain.user),
    installationFolders: toolchain?.folders,
  };
}

export function foldersUnder(base: string): Folders {
  return {
    collects: join(base, 'collects'),
    doc: join(base, 'doc'),
    lib: join(base, 'lib'),
    include: join(base, 'include'),
  };
}
