import { existsSync } from 'node:fs';
import type { Project } from '@plt/collection-graph';
import { INFO_FILE_NAMES } from '@plt/info-reader';
import { basename, dirname, join, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { isWithin, workspacePath } from '@plt/workspace-files';
import { foldersUnder, lookupIn, projectsNamed, type Session } from '@plt/workspace-session';

export interface ArchiveOptions {
  /** `.plt` files to install into the collects root. The collections that they list are set up, from clean. */
  archives?: string[];
  /** Installs an archive even if it requires a collection or a version that is missing. */
  forceUnpacks?: boolean;
  /** Installs archives into the installation, and not the workspace. */
  allUsers?: boolean;
  /** Where an archive that is not plt-relative goes. Default: asked in a terminal, and otherwise `cwd`. */
  targetDirectory?: string;
}

/** Returns the workspace's projects for the collections that the archives list. */
export async function installArchives(
  session: Session,
  options: ArchiveOptions & { cwd?: string },
): Promise<Project[]> {
  const { archives = [], cwd = process.cwd(), targetDirectory, allUsers } = options;
  const listed: string[] = [];
  for (const file of archives) {
    const { runInstaller } = await import('@plt/archive-format');
    const lookup = await lookupIn(session);
    if (allUsers && !lookup.installationFolders) await session.toolchain();
    // A lone archive in the workspace is a project of its own, which must not conflict with itself.
    const own = session.workspace.archives.find(
      (archive) => archive.file === workspacePath(session.root, resolve(cwd, file)),
    );
    const isOwn = (folder: string): boolean =>
      own !== undefined && isWithin(folder, join(session.root, own.directory));
    let common: string | undefined;
    const { header, cancelled } = await runInstaller(resolve(cwd, file), {
      findCollection: (collection) => lookup.findCollection(collection).filter((folder) => !isOwn(folder)),
      infoIn: lookup.infoIn,
      racketVersion: lookup.racketVersion,
      force: options.forceUnpacks,
      directory: resolve(cwd, targetDirectory ?? '.'),
      folders: allUsers
        ? lookup.installationFolders
        : { ...foldersUnder(session.root), collects: lookup.collectsRoot },
      getTargetDirectory: targetDirectory === undefined ? undefined : () => resolve(cwd, targetDirectory),
      onStatus: session.events.notice,
      checkPlace(path) {
        if (!options.forceUnpacks) refuseToHideProjects(session, file, path);
        common ??= dirname(path);
        while (!path.startsWith(join(common, '/')) && common !== dirname(common)) common = dirname(common);
      },
      setup: (collections) => listed.push(...collections.map((collection) => collection.join('/'))),
    });
    if (cancelled) throw new UserError(`${header.name} was not installed`);
    if (common && !header.pltRelative) session.events.notice(`its files are in ${common}`);
    await session.reload();
  }
  return listed.flatMap((name) => {
    if (session.workspace.projects.some(({ collection }) => collection === name.split('/')[0]))
      return projectsNamed(session.workspace, name);
    session.events.notice(
      `${name} is not in the workspace, so it is not set up; \`raco setup ${name}\` sets up an installed collection`,
    );
    return [];
  });
}

/** A folder with an info file is one package, so the packages inside it would leave the graph. */
function refuseToHideProjects({ root, workspace }: Session, file: string, path: string): void {
  if (!INFO_FILE_NAMES.includes(basename(path)) || existsSync(path)) return;
  const folder = workspacePath(root, dirname(path));
  const hidden = workspace.projects.find(
    ({ archive, kind, package: owner }) => !archive && kind !== 'planet' && isWithin(owner.root, folder),
  );
  if (!hidden) return;
  throw new UserError(
    `cannot install: ${path} would make a package of the folder that holds ${hidden.name}`,
    {
      location: { file },
      hint: 'run the command in a new folder for the archive, or pass --force',
    },
  );
}
