import { type Project, UNPACKED_MARKER } from '@plt/collection-graph';
import { fetchLocked, planetDirectory, type LockedPackage } from '@plt/planet-client';
import { ADDON_FOLDER } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { sha1, STATE_FOLDER } from '@plt/workspace-files';
import { downloadFile, type Session } from '@plt/workspace-session';
import type { ExternalPackage, ExternalKind } from '../external.ts';
import { extract } from '../extract.ts';

/** The packages of `planet.lock.json`, each in <owner>/<name>/<major>/<minor>. */
export const planetKind: ExternalKind = {
  home: { folder: `${STATE_FOLDER}/planet`, depth: 4 },
  externals: (session) =>
    session.workspace.projects.flatMap((project) => {
      const pkg = session.planet.packageOf(project.name);
      return pkg ? externalOf(session, project, pkg) : [];
    }),
};

function externalOf(session: Session, project: Project, pkg: LockedPackage): ExternalPackage {
  const { root, workspace, env } = session;
  const { sha256 = '' } = pkg;
  const download = join(root, downloadFile(project.name));
  const unpacked = workspace.tree.hash(`${project.root}/${UNPACKED_MARKER}`) === sha1(sha256);
  const fetch = async (): Promise<undefined> => {
    await fetchLocked(pkg, {
      destination: download,
      planetDir: planetDirectory(join(root, ADDON_FOLDER)),
      env,
      racketVersion: (await session.registerIfInstalled())?.installation.toolchain.version,
    });
  };
  return {
    name: project.name,
    directory: project.root,
    unpacked,
    users: [project],
    identity: () => sha256,
    fetch,
    unpack: async ({ messages }) =>
      unpacked ? undefined : extract(download, join(root, project.root), sha256, {}, messages),
  };
}
