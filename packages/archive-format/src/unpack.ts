import { resolve } from '@plt/system';
import { type ReadOptions, withArchive } from './archive-reader.ts';
import { installedPath, type Prefix } from './entry-path.ts';
import { archiveError, excerpt } from './errors.ts';
import { type Extracted, extractEntries, type Placement } from './extract.ts';
import type { Folders } from './folders.ts';
import { type ArchiveHeader, parseHeader } from './header.ts';
import { ageWarnings, checkRequirements, type CollectionLookup } from './requirements.ts';

/** A choice of place. Undefined cancels the installation. */
type Choose<Place> = (header: ArchiveHeader) => Place | undefined | Promise<Place | undefined>;

export interface UnpackOptions extends ReadOptions, Partial<CollectionLookup> {
  /** Entries go under this folder, unless the next two options say otherwise. Default: the current one. */
  directory?: string;
  /** For a plt-relative archive: other places than `directory/collects`, `directory/doc` and so on. */
  folders?: Partial<Folders> | Choose<Partial<Folders>>;
  /** For any other archive: asked in place of `directory`. */
  getTargetDirectory?: Choose<string>;
  /** Makes a missing requirement or a wrong version a warning. */
  force?: boolean;
  /** Given the place of each entry before any is moved there. If it throws, nothing is written. */
  checkPlace?: (path: string) => void;
  /** Given a line for the start, each warning and each file that is kept. */
  onStatus?: (line: string) => void;
}

export interface Unpacked extends Extracted {
  header: ArchiveHeader;
  /** The collections to set up, each once. */
  collections: string[][];
  warnings: string[];
  cancelled: boolean;
}

/** Installs an archive's files, all or nothing. `requires` and `conflicts` are checked if `findCollection` is given. */
export function unpack(file: string, options: UnpackOptions = {}): Promise<Unpacked> {
  return withArchive(file, options, async (archive) => {
    const header = parseHeader(archive.config, archive.unit, file);
    if (header.customUnit) {
      throw archiveError(
        file,
        'cannot install: the archive has a custom unpacking unit, which is a program, and archives are never run',
        '`plt unpack --config --list` shows the unit and the files, and `plt unpack` extracts the files',
      );
    }
    const warnings = enforceRequirements(file, header, options);
    const locate = await chooseTarget(header, options);
    if (!locate) return { header, collections: [], warnings: [], files: 0, kept: [], cancelled: true };
    options.onStatus?.(`Unpacking ${excerpt(header.name)} from ${file}`);
    for (const warning of warnings) options.onStatus?.(`warning: ${warning}`);
    const checked: Placement['locate'] = (written) => {
      const place = locate(written);
      options.checkPlace?.(resolve(place.target, ...place.path));
      return place;
    };
    const extracted = await extractEntries(archive, { file, existing: 'keep', locate: checked });
    for (const kept of extracted.kept) options.onStatus?.(`  kept ${excerpt(kept)}, which already exists`);
    return { ...extracted, header, collections: header.setupCollections, warnings, cancelled: false };
  });
}

/** Returns the warnings. */
function enforceRequirements(file: string, header: ArchiveHeader, options: UnpackOptions): string[] {
  const { findCollection, racketVersion, infoIn, force } = options;
  if (!findCollection) return ageWarnings(header);
  const { unmet, conflicts, warnings } = checkRequirements(header, { findCollection, racketVersion, infoIn });
  if (conflicts.length > 0) {
    const hint = 'remove that collection first; an archive packed with --replace installs over its own';
    throw archiveError(file, `cannot install: ${conflicts.join('; ')}`, hint);
  }
  if (unmet.length > 0 && !force) {
    throw archiveError(
      file,
      `cannot install: ${unmet.join('; ')}`,
      'install what it requires, or pass --force',
    );
  }
  return [...warnings, ...unmet];
}

async function chooseTarget(
  header: ArchiveHeader,
  options: UnpackOptions,
): Promise<Placement['locate'] | undefined> {
  const { directory = '.', folders = {}, getTargetDirectory = () => directory } = options;
  if (!header.pltRelative) {
    const chosen = await getTargetDirectory(header);
    return chosen === undefined ? undefined : (path) => ({ target: resolve(chosen), path });
  }
  const chosen = typeof folders === 'function' ? await folders(header) : folders;
  if (!chosen) return undefined;
  return (written) => {
    const path = installedPath(written, true);
    const folder = chosen[path[0] as Prefix];
    return folder === undefined
      ? { target: resolve(directory), path }
      : { target: resolve(folder), path: path.slice(1) };
  };
}
