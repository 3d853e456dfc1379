import type { Folder } from './workspace.ts';

/** A folder has its collection's name, or `<package>/<collection>` where that name is shared or taken. */
export function nameProjects(
  folders: Folder[],
  nxProjects: ReadonlyMap<string, string>,
): Map<Folder, string> {
  const taken = new Set(nxProjects.values());
  const names = new Map<Folder, string>();
  for (const folder of folders) {
    const given = nxProjects.get(folder.root);
    if (given !== undefined) names.set(folder, given);
  }
  const proposals: ((folder: Folder) => string)[] = [
    ({ collection, package: owner }) => collection ?? owner.name,
    ({ collection, package: owner }) => `${owner.name}/${collection}`,
    ({ root }) => (root === '.' ? 'workspace/root' : root.replace(/^\./, '')),
  ];
  for (const propose of proposals) {
    const unnamed = folders.filter((folder) => !names.has(folder));
    const claims = new Map<string, number>();
    for (const name of unnamed.map(propose)) claims.set(name, (claims.get(name) ?? 0) + 1);
    for (const folder of unnamed) {
      const name = propose(folder);
      if (propose !== proposals.at(-1) && (claims.get(name) !== 1 || taken.has(name))) continue;
      names.set(folder, name);
      taken.add(name);
    }
  }
  return names;
}
