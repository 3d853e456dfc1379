import { statSync } from 'node:fs';
import type { FileFilter } from '@plt/archive-format';
import { TOOL_FOLDERS } from '@plt/archive-format/rules';
import { basename, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { checkMetadata } from './metadata.ts';

export interface MakeArchiveOptions {
  /** By default `<folder's name>.plt` in the current folder. */
  output?: string;
  /** Packs even if the info file cannot be read. */
  force?: boolean;
  /** `PLANET-ARCHIVE-FILTER`: replaces the choice of files. */
  filter?: FileFilter;
}

/** Packs a folder as a PLaneT package, and says what is amiss in its metadata. */
export async function makePlanetArchive(
  directory: string,
  options: MakeArchiveOptions = {},
): Promise<{ file: string; warnings: string[] }> {
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UserError('there is no such folder to pack', { location: { file: directory } });
  }
  const file = resolve(options.output ?? `${basename(resolve(directory))}.plt`);
  const warnings = await metadataWarnings(directory, options.force ?? false);
  const { packPlt, stdFilter } = await import('@plt/archive-format');
  // Rendered manuals live in planet-docs, and go in whole.
  const standard: FileFilter = (path, [, top]) =>
    top === 'planet-docs' || (stdFilter(path) && !TOOL_FOLDERS.includes(basename(path)));
  await packPlt(file, 'archive', [directory], {
    asPaths: ['.'],
    pltRelative: false,
    filter: options.filter ?? standard,
  });
  return { file, warnings };
}

async function metadataWarnings(directory: string, force: boolean): Promise<string[]> {
  const { getInfo } = await import('@plt/info-reader');
  try {
    const info = getInfo(directory);
    return info
      ? checkMetadata(info, directory)
      : [`${directory} has no info file, so the package has no description`];
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (force) return [error.message];
    throw new UserError(error.reason, {
      location: error.location,
      hint: error.hint ?? 'mend the info file, or pass --force to pack it as it is',
    });
  }
}
