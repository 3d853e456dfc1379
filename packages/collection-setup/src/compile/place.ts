import type { Workspace } from '@plt/collection-graph';

/** A part of a module's cache key. */
export const PACKAGE_NAME = 'the name of its package';

/** The collection and the package of a file, by which bytecode names it. */
export function placeOf(workspace: Workspace, file: string): string {
  const owner = workspace.ownerOf(file);
  return owner ? `${owner.collection ?? ''} ${owner.package.name}` : '';
}
