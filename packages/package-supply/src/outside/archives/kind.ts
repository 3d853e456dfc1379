import { type Archive, UNPACKED_FOLDER } from '@plt/collection-graph';
import type { Message } from '@plt/event-stream';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { isWithin } from '@plt/workspace-files';
import { findCollectionIn, infoLookupIn, type Session } from '@plt/workspace-session';
import type { ExternalKind } from '../external.ts';
import { extract, type Checks } from '../extract.ts';

/** The `.plt` files in the workspace. */
export const archiveKind: ExternalKind = {
  home: { folder: UNPACKED_FOLDER, depth: 1 },
  externals: (session) =>
    session.workspace.archives.map((archive) => ({
      name: archive.name,
      directory: archive.directory,
      unpacked: archive.unpacked,
      users: session.workspace.projects.filter(({ archives }) => archives.includes(archive)),
      identity: () => [session.workspace.tree.hash(archive.file), collectionVersions(session)],
      unpack: ({ messages }) => unpackArchive(session, archive, messages),
    })),
};

/** An archive can require a collection at a version. A locked package has no info files until it is fetched. */
function collectionVersions({ workspace }: Session): unknown {
  return workspace.projects.flatMap(({ kind, collection, infos }) =>
    kind === 'planet'
      ? []
      : [
          collection,
          ...infos.map(({ info }) => info.fields.includes('version') && workspace.tree.hash(info.file)),
        ],
  );
}

async function unpackArchive(
  session: Session,
  archive: Archive,
  messages: Message[],
): Promise<string | undefined> {
  if (archive.error) throw archive.error;
  const { root, workspace } = session;
  const file = join(root, archive.file);
  const checks = await checksFor(session, archive);
  try {
    if (!archive.unpacked)
      return await extract(
        file,
        join(root, archive.directory),
        workspace.tree.hash(archive.file),
        checks,
        messages,
      );
    // The collections around it may have changed. Choosing no place stops after the header has been checked.
    const { unpack } = await import('@plt/archive-format');
    await unpack(file, { ...checks, folders: () => undefined, getTargetDirectory: () => undefined });
    return undefined;
  } catch (error) {
    if (!(error instanceof UserError) || !error.hint?.includes('--force')) throw error;
    const hint = 'add what it requires to the workspace, or install it';
    throw new UserError(error.reason, { location: error.location, hint });
  }
}

async function checksFor(session: Session, archive: Archive): Promise<Checks> {
  const { root, workspace } = session;
  const installation = (await session.registerIfInstalled())?.installation;
  const own = new Set(
    workspace.projects.filter((project) => project.archive === archive).map(({ collection }) => collection),
  );
  const installed = findCollectionIn(workspace, installation);
  const local = findCollectionIn(workspace);
  return {
    // The workspace wins over an installed copy, so only the workspace's other collections can conflict.
    findCollection: (collection) =>
      own.has(collection[0])
        ? local(collection).filter((folder) => !isWithin(folder, join(root, archive.directory)))
        : installed(collection),
    infoIn: infoLookupIn(workspace),
    racketVersion: installation?.toolchain.version,
    // Without Racket there is no telling whether a required collection is installed.
    force: installation === undefined,
  };
}
