import type { Datum } from '@plt/sexp';
import { type Entry, type FileMode, type ReadOptions, withArchive } from './archive-reader.ts';
import { installedPath } from './entry-path.ts';
import { quotePath } from './errors.ts';
import { type ArchiveHeader, parseHeader } from './header.ts';

export interface ArchiveEntry extends Entry {
  content?: Uint8Array;
}

export interface Archive {
  header: ArchiveHeader;
  /** In the archive's order, repeats included, with the paths that `unpack` gives them. */
  entries: ArchiveEntry[];
}

/** Reads and verifies an archive without extracting it. Files that `keep` selects come with their content. */
export function readArchive(
  file: string,
  options: ReadOptions & { keep?: (path: string[]) => boolean } = {},
): Promise<Archive> {
  return withArchive(file, options, async (archive) => {
    const header = parseHeader(archive.config, archive.unit, file);
    const entries: ArchiveEntry[] = [];
    for await (const { entry, content } of archive.entries) {
      const listed: ArchiveEntry = { ...entry, path: installedPath(entry.path, header.pltRelative) };
      entries.push(listed);
      if (entry.kind === 'dir' || !options.keep?.(listed.path)) continue;
      archive.budget.spend('memory', entry.size, () => quotePath(entry.path));
      const kept = Buffer.alloc(entry.size);
      let filled = 0;
      for await (const chunk of content) filled += chunk.copy(kept, filled);
      listed.content = kept;
    }
    return { header, entries };
  });
}

type Folded<Value> = Value | Promise<Value>;

export interface FoldSteps<Value> {
  onConfig?: (config: Datum, value: Value) => Folded<Value>;
  onSetupUnit?: (unit: Datum, value: Value) => Folded<Value>;
  onDirectory?: (path: string[], value: Value) => Folded<Value>;
  /** `content` can be read until this step returns; what is left is skipped. */
  onFile?: (
    file: { kind: FileMode; path: string[]; size: number; content: AsyncIterable<Uint8Array> },
    value: Value,
  ) => Folded<Value>;
}

/** Streams an archive's parts, with paths as they are written. A bad checksum rejects after the last step. */
export function foldPltArchive<Value>(
  file: string,
  steps: FoldSteps<Value>,
  initial: Value,
  options: ReadOptions = {},
): Promise<Value> {
  return withArchive(file, options, async ({ config, unit, entries }) => {
    let value = initial;
    if (steps.onConfig) value = await steps.onConfig(config, value);
    if (steps.onSetupUnit) value = await steps.onSetupUnit(unit, value);
    for await (const { entry, content } of entries) {
      const { kind, path, size } = entry;
      if (kind === 'dir' && steps.onDirectory) value = await steps.onDirectory(path, value);
      if (kind !== 'dir' && steps.onFile) value = await steps.onFile({ kind, path, size, content }, value);
    }
    return value;
  });
}
