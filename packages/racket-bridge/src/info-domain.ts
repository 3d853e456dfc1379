// Racket's tables of the folders that have an info file: (PATH FIELDS KEY MAJOR MINOR) for each.
import { collecting, moduleSuffixes } from '@plt/collection-graph';
import { getInfo } from '@plt/info-reader';
import { itemsOf, symbolName, type Datum } from '@plt/sexp';
import { join } from '@plt/system';
import { DerivedTable, isWithin, signature, statIfPresent } from '@plt/workspace-files';
import { rerootPath } from './dep-file.ts';
import { decodePath, readTable } from './tables.ts';
import type { Toolchain } from './toolchain.ts';
import { userLinksOf } from './user-links.ts';

/** Where Racket looks for the table of a `share` folder. */
export function infoDomainFile({ infoDomainRoot }: Toolchain, share: string): string {
  const file = join(share, 'info-cache.rktd');
  return infoDomainRoot ? rerootPath(file, infoDomainRoot) : file;
}

export function readInfoDomain(toolchain: Toolchain, share: string): { folder: string; rest: Datum[] }[] {
  return (itemsOf(readTable(infoDomainFile(toolchain, share))) ?? [])
    .map((entry) => itemsOf(entry) ?? [])
    .map(([path, ...rest]) => ({ folder: decodePath(share, path), rest }));
}

/** The `module-suffixes` of the installation's packages and the user's. */
export function installedSuffixes(root: string, toolchain: Toolchain): string[] {
  const known = new DerivedTable<{ version: string; folders: string[] }>(root, 'suffixes');
  const declaring = (share: string): string[] => {
    const file = infoDomainFile(toolchain, share);
    const version = signature(statIfPresent(file));
    if (known.get(file)?.version !== version) {
      const folders = readInfoDomain(toolchain, share)
        .filter(({ rest: [fields] }) =>
          itemsOf(fields)?.some((field) => symbolName(field) === 'module-suffixes'),
        )
        .map(({ folder }) => folder);
      known.set(file, { version, folders });
    }
    return known.get(file)?.folders ?? [];
  };
  const isUsers = (folder: string): boolean =>
    userLinksOf(toolchain).some(({ directory }) => isWithin(folder, directory));
  const folders = [
    ...declaring(toolchain.share),
    ...declaring(join(toolchain.user, 'share')).filter(isUsers),
  ];
  known.save();
  return folders.flatMap((folder) => collecting([], () => getInfo(folder)) ?? []).flatMap(moduleSuffixes);
}
