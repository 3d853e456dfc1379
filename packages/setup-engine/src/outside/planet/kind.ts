import { join } from 'node:path';
import { sha1, STATE_FOLDER, UNPACKED_MARKER, type Project } from '@plt/collection-graph';
import { fetchLocked, planetDirectory, type LockedPackage } from '@plt/planet-client';
import { ADDON_FOLDER } from '@plt/racket-bridge';
import type { Session } from '../../session/session.ts';
import { downloadFile } from '../../session/state-files.ts';
import { extract } from '../extract.ts';
import type { ExternalPackage, ExternalKind } from '../external.ts';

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
    unpack: async () => (unpacked ? undefined : extract(download, join(root, project.root), sha256, {})),
  };
}
