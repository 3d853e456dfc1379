import type { Workspace } from '@plt/collection-graph';

/** A part of a module's cache key. */
export const PACKAGE_NAME = 'the name of its package';

/** The packages that Racket may take a file to be in: its own, and one at the root, which contains all others. */
export function packageNamesOf(workspace: Workspace, file: string): string {
  const own = workspace.ownerOf(file)?.package;
  const enclosing = own?.root === '.' ? undefined : workspace.packages.find(({ root }) => root === '.');
  return [own, enclosing].flatMap((each) => each?.name ?? []).join(' in ');
}

/** The collection and the package of a file, by which bytecode names it. */
export function placeOf(workspace: Workspace, file: string): string {
  const owner = workspace.ownerOf(file);
  return owner ? `${owner.collection ?? ''} ${packageNamesOf(workspace, file)}` : '';
}
