// Each rendered manual's folder holds a record. It marks the folder as ours, and comes back from Nx's cache with it.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { readIfPresent, writeIfChanged } from '@plt/atomic-file';
import { namesIn } from '@plt/collection-graph';
import { UserError } from '@plt/user-error';

const RECORD = '.manual.json';

export interface Rendered {
  format: 1;
  title: string;
  files: string[];
}

export function readRendered(folder: string): Rendered | undefined {
  try {
    const record = JSON.parse(readIfPresent(join(folder, RECORD))?.toString() ?? '{}') as Rendered | null;
    return record?.format === 1 ? record : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Makes `folder` hold just the files of `staged`. */
export function publishRendered(staged: string, folder: string, title: string): void {
  const present = namesIn(folder).filter((name) => !name.endsWith('.tmp'));
  if (present.length > 0 && !present.includes(RECORD)) {
    throw new UserError('this folder has files that the `docs` target did not make', {
      location: { file: folder },
      hint: "move them away, or set the plugin's `outputs.docs` option in nx.json",
    });
  }
  const record: Rendered = { format: 1, title, files: filesIn(staged) };
  writeIfChanged(join(folder, RECORD), `${JSON.stringify(record)}\n`);
  removeStrayPages(folder, record);
  for (const file of record.files) writeIfChanged(join(folder, file), readFileSync(join(staged, file)));
}

/** Nx can restore a folder over the pages of another version. */
export function removeStrayPages(folder: string, { files }: Rendered): void {
  const wanted = new Set([RECORD, ...files]);
  for (const file of filesIn(folder))
    if (!wanted.has(file) && !file.endsWith('.tmp')) rmSync(join(folder, file), { force: true });
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map(({ parentPath, name }) => relative(folder, join(parentPath, name)).replaceAll(sep, '/'))
    .sort();
}
