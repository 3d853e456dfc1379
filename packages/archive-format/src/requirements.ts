import { getInfo, type Info } from '@plt/info-reader';
import { UserError } from '@plt/user-error';
import { parseVersion, type Requirement, splitVersion } from './collection-lists.ts';
import { quotePath } from './errors.ts';
import type { ArchiveHeader } from './header.ts';

/** The folders that supply a collection, in the order Racket searches them. */
export type FindCollection = (collection: string[]) => string[];

export interface CollectionLookup {
  findCollection: FindCollection;
  racketVersion?: string;
  /** Reads a found folder's info file. Default: from the disk. */
  infoIn?: (folder: string) => Info | undefined;
}

/** Each item is a sentence for the user. `force` turns `unmet` into warnings, but never `conflicts`. */
export interface RequirementCheck {
  unmet: string[];
  conflicts: string[];
  warnings: string[];
}

// Old packers required these collections at the version of PLT Scheme itself, such as (200).
const PLT_SCHEME = ['mzscheme', 'mred'];

export function checkRequirements(header: ArchiveHeader, lookup: CollectionLookup): RequirementCheck {
  const unmet = header.requires.flatMap((requirement) => unmetReason(requirement, lookup) ?? []);
  const conflicts = header.conflicts.flatMap((collection) => {
    const [folder] = lookup.findCollection(collection);
    return folder === undefined
      ? []
      : `it conflicts with the collection ${quotePath(collection)} in ${folder}`;
  });
  return { unmet, conflicts, warnings: ageWarnings(header) };
}

export function ageWarnings(header: ArchiveHeader): string[] {
  if (!header.predatesRequires && !header.requires.some(namesPltScheme)) return [];
  return ['the archive was packed for an older PLT Scheme, so its code may need changes'];
}

/** The version in the info file of a collection's first folder that has one; empty if it is unknown. */
export function installedVersion(folders: string[], infoIn: CollectionLookup['infoIn'] = getInfo): number[] {
  try {
    for (const folder of folders) {
      const info = infoIn(folder);
      if (info) return parseVersion(info.get('version')) ?? [];
    }
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
  return [];
}

function namesPltScheme({ collection, version }: Requirement): boolean {
  return PLT_SCHEME.includes(collection.join('/')) && version.length > 0;
}

function unmetReason(requirement: Requirement, lookup: CollectionLookup): string | undefined {
  const { collection, version } = requirement;
  const name = collection.join('/');
  if (name === 'mzscheme' || namesPltScheme(requirement)) return undefined;
  let installed: number[];
  if (name === 'racket') {
    // Every Racket has this collection, and unpacking must work before one is installed.
    if (lookup.racketVersion === undefined) return undefined;
    installed = splitVersion(lookup.racketVersion);
  } else {
    const folders = lookup.findCollection(collection);
    if (folders.length === 0) return `it requires the collection ${quotePath(collection)}, which is missing`;
    installed = version.length > 0 ? installedVersion(folders, lookup.infoIn) : [];
  }
  if (version.every((part, index) => part === installed[index])) return undefined;
  const found = installed.length > 0 ? `version ${installed.join('.')}` : 'an unknown version';
  return `it requires version ${version.join('.')} of ${quotePath(collection)}, but ${found} is installed`;
}
