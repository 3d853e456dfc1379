import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { UnpackOptions } from '@plt/archive-format';
import { temporaryName } from '@plt/atomic-file';
import {
  sha1,
  statIfPresent,
  UNPACKED_FOLDER,
  UNPACKED_MARKER,
  type Archive,
  type Project,
} from '@plt/collection-graph';
import { fetchLocked, planetDirectory, type LockedPackage } from '@plt/planet-client';
import { namesIn } from '../compile/prune.ts';
import { ADDON_FOLDER } from '../racket/environment.ts';
import { count } from '../report.ts';
import type { Session } from '../session.ts';
import { downloadFile } from '../state-files.ts';
import { findCollectionIn } from './collection-lookup.ts';

/** Extracts an archive of the workspace. Returns a summary, unless it was there already. */
export async function unpackArchive(session: Session, archive: Archive): Promise<string | undefined> {
  if (archive.error) throw archive.error;
  if (archive.unpacked) return undefined;
  const { root, workspace } = session;
  const inputs = await session.inputsIfInstalled();
  const own = join(root, archive.directory);
  const find = findCollectionIn(workspace, inputs?.installation);
  return extract(join(root, archive.file), own, workspace.tree.hash(archive.file), {
    // The workspace wins over an installed copy, so only the workspace's other collections can conflict.
    findCollection: (collection) => {
      const replaced = workspace.projects.some(
        (project) => project.archive === archive && project.collection === collection[0],
      );
      return find(collection).filter(
        (folder) => !folder.startsWith(`${own}/`) && (!replaced || folder.startsWith(`${root}/`)),
      );
    },
    racketVersion: inputs?.installation.toolchain.version,
    // Without Racket there is no telling whether a required collection is installed.
    force: inputs === undefined,
  });
}

export async function fetchPackage(
  session: Session,
  project: Project,
  pkg: LockedPackage,
): Promise<undefined> {
  await fetchLocked(pkg, {
    destination: join(session.root, downloadFile(project.name)),
    planetDir: planetDirectory(join(session.root, ADDON_FOLDER)),
    env: session.env,
    racketVersion: (await session.inputsIfInstalled())?.installation.toolchain.version,
  });
}

export function isPackageUnpacked({ workspace }: Session, project: Project, pkg: LockedPackage): boolean {
  return workspace.tree.hash(`${project.root}/${UNPACKED_MARKER}`) === sha1(pkg.sha256 ?? '');
}

export async function unpackPackage(
  session: Session,
  project: Project,
  pkg: LockedPackage,
): Promise<string | undefined> {
  if (isPackageUnpacked(session, project, pkg)) return undefined;
  await fetchPackage(session, project, pkg);
  return extract(
    join(session.root, downloadFile(project.name)),
    join(session.root, project.root),
    pkg.sha256 ?? '',
    {},
  );
}

/** Removes what was unpacked from an archive that has since been replaced or deleted. Says whether there was any. */
export function removeOutdatedFolders(session: Session): boolean {
  const { root, workspace, planet } = session;
  const current = new Set(
    workspace.archives.filter(({ unpacked }) => unpacked).map(({ directory }) => directory),
  );
  const outdated = namesIn(join(root, UNPACKED_FOLDER))
    .filter((name) => !name.endsWith('.tmp'))
    .map((name) => `${UNPACKED_FOLDER}/${name}`)
    .filter((folder) => !current.has(folder));
  for (const project of workspace.projects) {
    const pkg = planet.packageOf(project.name);
    if (pkg && statIfPresent(join(root, project.root)) && !isPackageUnpacked(session, project, pkg))
      outdated.push(project.root);
  }
  for (const folder of outdated) rmSync(join(root, folder), { recursive: true, force: true });
  return outdated.length > 0;
}

type Checks = Pick<UnpackOptions, 'findCollection' | 'racketVersion' | 'force'>;

/** Makes `directory` hold the archive's sources and a marker, and nothing else. */
async function extract(file: string, directory: string, marker: string, checks: Checks): Promise<string> {
  const { unpack } = await import('@plt/archive-format');
  const staged = temporaryName(directory);
  try {
    mkdirSync(staged, { recursive: true });
    const { files, warnings } = await unpack(file, { ...checks, directory: staged });
    removeShippedBytecode(staged);
    writeFileSync(join(staged, UNPACKED_MARKER), marker);
    rmSync(directory, { recursive: true, force: true });
    renameSync(staged, directory);
    return [`unpacked ${count(files, 'file')}`, ...warnings.map((warning) => `warning: ${warning}`)].join(
      '\n',
    );
  } finally {
    rmSync(staged, { recursive: true, force: true });
  }
}

function removeShippedBytecode(folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (!entry.isDirectory()) continue;
    if (entry.name === 'compiled') rmSync(join(folder, entry.name), { recursive: true });
    else removeShippedBytecode(join(folder, entry.name));
  }
}
