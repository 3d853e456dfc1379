import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { UnpackOptions } from '@plt/archive-format';
import { temporaryName } from '@plt/atomic-file';
import {
  isWithin,
  sha1,
  STATE_FOLDER,
  UNPACKED_FOLDER,
  UNPACKED_MARKER,
  type Archive,
  type Project,
} from '@plt/collection-graph';
import { fetchLocked, planetDirectory, type LockedPackage } from '@plt/planet-client';
import { UserError } from '@plt/sexp';
import { namesIn } from '../compile/prune.ts';
import { ADDON_FOLDER } from '../racket/environment.ts';
import { count } from '../report.ts';
import type { Session } from '../session.ts';
import { downloadFile } from '../state-files.ts';
import { findCollectionIn, infoLookupIn } from './collection-lookup.ts';

/** Extracts an archive of the workspace. Returns a summary, unless it was there already. */
export async function unpackArchive(session: Session, archive: Archive): Promise<string | undefined> {
  if (archive.error) throw archive.error;
  const { root, workspace } = session;
  const file = join(root, archive.file);
  const checks = await checksFor(session, archive);
  try {
    if (!archive.unpacked)
      return await extract(file, join(root, archive.directory), workspace.tree.hash(archive.file), checks);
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
  const installation = (await session.inputsIfInstalled())?.installation;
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
  const current = new Set([
    ...workspace.archives.filter(({ unpacked }) => unpacked).map(({ directory }) => directory),
    ...workspace.projects.flatMap((project) => {
      const pkg = planet.packageOf(project.name);
      return pkg && isPackageUnpacked(session, project, pkg) ? project.root : [];
    }),
  ]);
  const under = (folder: string, depth: number): string[] =>
    depth === 0
      ? [folder]
      : namesIn(join(root, folder)).flatMap((name) => under(`${folder}/${name}`, depth - 1));
  // A locked package is in <owner>/<name>/<major>/<minor>. Its download stays, since its source may be gone.
  const outdated = [...under(UNPACKED_FOLDER, 1), ...under(`${STATE_FOLDER}/planet`, 4)].filter(
    (folder) => !current.has(folder) && !folder.endsWith('.tmp'),
  );
  for (const folder of outdated) rmSync(join(root, folder), { recursive: true, force: true });
  return outdated.length > 0;
}

type Checks = Pick<UnpackOptions, 'findCollection' | 'infoIn' | 'racketVersion' | 'force'>;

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
