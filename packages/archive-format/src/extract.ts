import { existsSync, statSync } from 'node:fs';
import { resolve } from '@plt/system';
import { type OpenArchive, type ReadOptions, withArchive } from './archive-reader.ts';
import { archiveError } from './errors.ts';
import { type Existing, place } from './place.ts';
import { Stage } from './stage.ts';

export interface Extracted {
  /** How many files the archive holds. */
  files: number;
  /** The files that were there already and stayed as they were. */
  kept: string[];
}

export interface Placement {
  file: string;
  existing: Existing;
  /** The folder that an entry must stay inside, and its path there. */
  locate: (path: string[]) => { target: string; path: string[] };
}

/** What `raco unpack` does: writes entries under their own paths, whatever the header says. All or nothing. */
export function extractArchive(
  file: string,
  options: ReadOptions & { directory?: string; force?: boolean } = {},
): Promise<Extracted> {
  const target = resolve(options.directory ?? '.');
  const existing = options.force ? 'replace' : 'refuse';
  return withArchive(file, options, (archive) =>
    extractEntries(archive, { file, existing, locate: (path) => ({ target, path }) }),
  );
}

// An archive that swells far beyond real ones is read to its end before more is written, so that one
// past the limits is refused without first filling the disk.
const USUAL_GROWTH = 12;
const FREE_BYTES = 16 * 2 ** 20;
const BYTES_PER_NAME = 4096;

/** Stages every entry, and moves them into place once the checksum has been verified. */
export async function extractEntries(archive: OpenArchive, placement: Placement): Promise<Extracted> {
  const { file, existing, locate } = placement;
  const stages = new Map<string, Stage>();
  try {
    let files = 0;
    let allowance = FREE_BYTES + USUAL_GROWTH * archive.storedBytes;
    for await (const { entry, content } of archive.entries) {
      allowance -= entry.size + BYTES_PER_NAME * entry.path.length;
      if (allowance < 0) {
        await archive.verify();
        allowance = Infinity;
      }
      const { target, path } = locate(entry.path);
      let stage = stages.get(target);
      if (!stage) {
        if (existsSync(target) && !statSync(target).isDirectory()) {
          throw archiveError(file, `cannot unpack into ${target}: it is not a folder`);
        }
        stages.set(target, (stage = new Stage(target, file)));
      }
      await stage.add(entry, path, content);
      if (entry.kind !== 'dir') files++;
    }
    return { files, kept: place([...stages.values()], file, existing) };
  } finally {
    for (const stage of stages.values()) stage.remove();
  }
}
