import { rmSync } from 'node:fs';
import { packedFrom, packedMarker } from '@plt/collection-graph';
import { removeOutdatedFolders } from '@plt/package-supply';
import { join } from '@plt/system';
import { namesIn } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { Placement } from './compile/placement.ts';
import { pruneDeletedProjects, pruneProject } from './compile/prune.ts';
import { removeStaleLaunchers } from './launcher/launchers.ts';

/** Removes the outputs whose sources are gone, anywhere in the workspace. It works without Racket, and without the lock. */
export async function removeOrphans(session: Session): Promise<void> {
  if (removeOutdatedFolders(session)) await session.reload();
  const { workspace } = session;
  const toolchain = (await session.toolchainIfInstalled()) ?? { compiledRoots: ['same'] };
  const placement = new Placement(workspace, toolchain, 'setup');
  pruneDeletedProjects(workspace, placement);
  for (const project of workspace.projects)
    pruneProject(workspace, project, placement, (source) => workspace.tree.has(source));
  removeStaleLaunchers(session);
  removeStaleArchives(session);
}

/** Only what `pack` wrote, and is still as it wrote it, from a collection that is gone. */
function removeStaleArchives({ root, options, workspace }: Session): void {
  const origins = new Set(workspace.projects.map((project) => project.archive?.file ?? project.root));
  for (const name of namesIn(join(root, options.outputs.plt))) {
    const file = `${options.outputs.plt}/${name}`;
    const origin = packedFrom(workspace.tree, file);
    if (origin === undefined || origins.has(origin)) continue;
    for (const path of [file, packedMarker(file)]) rmSync(join(root, path), { force: true });
  }
}
