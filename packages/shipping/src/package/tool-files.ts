import { posix } from 'node:path';
import { TOOL_FOLDERS } from '@plt/archive-format/rules';
import { isWorktree } from '@plt/collection-graph';
import { storeFolder } from '@plt/result-store';
import { resolve } from '@plt/system';
import { workspacePath } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';

/** Nx loads `.env` files from any project's folder, and they hold secrets. */
const ANYWHERE = /^(\.nxignore|\.env(\..*)?|\..+\.env)$/;
const NX_PROJECT = /^(project|package)\.json$/;
const AT_ROOT =
  /^((nx|plt)\.json|package(-lock)?\.json|npm-shrinkwrap\.json|pnpm-[\w-]+\.yaml|yarn\.lock|bun\.lockb?|\.(npmrc|yarn|yarnrc.*|pnp\..*)|(pkgs|planet)\.lock\.json|pkgs\.deps)$/;

/** Says which workspace paths are there only for this tool, Nx or the package manager. Nothing shipped has them. */
export function toolFileLookup({ root, env, options, workspace }: Session): (path: string) => boolean {
  const caches = [env.NX_CACHE_DIRECTORY, env.NX_WORKSPACE_DATA_DIRECTORY].flatMap((folder) =>
    folder ? resolve(root, folder) : [],
  );
  const folders = new Set([
    ...options.outputFolders,
    ...[storeFolder(root, env), ...caches].map((folder) => workspacePath(root, folder)),
  ]);
  const roots = new Set(workspace.projects.map((project) => project.root));
  return (path) => {
    const [folder, name] = [posix.dirname(path), posix.basename(path)];
    return (
      folders.has(path) ||
      TOOL_FOLDERS.includes(name) ||
      ANYWHERE.test(name) ||
      (folder === '.' && AT_ROOT.test(name)) ||
      (NX_PROJECT.test(name) &&
        workspace.nxFolders.includes(folder) &&
        (folder === '.' || roots.has(folder))) ||
      (workspace.tree.hasFolder(path) && isWorktree(workspace.tree, path))
    );
  };
}
