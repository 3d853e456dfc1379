import type { Workspace } from '@plt/collection-graph';

/** The collection and the package of a file, by which bytecode names it. */
export function placeOf(workspace: Workspace, file: string): string {
  const owner = workspace.ownerOf(file);
  return owner ? `${owner.collection ?? ''} ${owner.package.name}` : '';
}
