import type { CatalogPackage, Folder } from '../workspace.ts';
import type { NxProject } from './nx-projects.ts';

const PROPOSALS: ((folder: Folder) => string)[] = [
  ({ collection, package: owner }) => collection || owner.name,
  ({ collection, package: owner, kind, root }) =>
    kind === 'plain' ? (root === '.' ? `${owner.name}/root` : root) : `${owner.name}/${collection}`,
  ({ root }) => (root === '.' ? 'workspace/root' : root.replace(/^\./, '')),
];

/** A folder has its collection's name, or `<package>/<collection>` where that name is shared or taken. */
export function nameProjects(
  folders: Folder[],
  nxProjects: ReadonlyMap<string, NxProject>,
  reserved: string[],
): Map<Folder, string> {
  const roots = new Set(folders.map(({ root }) => root));
  const taken = new Set(reserved);
  for (const [root, { name, stated }] of nxProjects) if (stated || !roots.has(root)) taken.add(name);
  const names = new Map<Folder, string>();
  for (const folder of folders) {
    const given = nxProjects.get(folder.root);
    if (given?.stated) names.set(folder, given.name);
    if (folder.locked) names.set(folder, lockedName(folder.locked, folder.collection));
  }
  // Plain folders choose last, so that listing one renames no collection.
  const rounds = [false, true].flatMap((plain) => PROPOSALS.map((propose) => ({ plain, propose })));
  for (const { plain, propose } of rounds) {
    const proposed = folders
      .filter((folder) => (folder.kind === 'plain') === plain && !names.has(folder))
      .map((folder) => [folder, nxName(propose(folder))] as const);
    const claims = new Map<string, number>();
    for (const [, name] of proposed) claims.set(name, (claims.get(name) ?? 0) + 1);
    for (const [folder, stem] of proposed) {
      if (propose !== PROPOSALS.at(-1) && (claims.get(stem) !== 1 || taken.has(stem))) continue;
      let name = stem;
      for (let count = 2; taken.has(name); count++) name = `${stem}-${count}`;
      names.set(folder, name);
      taken.add(name);
    }
  }
  return names;
}

/** A locked package's first collection stands for it. */
function lockedName({ name, collections }: CatalogPackage, collection: string | undefined): string {
  return nxName(collection === collections[0] ? `pkg/${name}` : `pkg/${name}/${collection}`);
}

/** Nx reads these characters in a project's name as a target, a list or a pattern. */
export function nxName(name: string): string {
  return name.replace(/^!|[:,*?[\]{}()|\\]/g, '_');
}
