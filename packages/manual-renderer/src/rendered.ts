// Each rendered manual's folder holds a record. It marks the folder as ours, and has what the index page needs.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { readJsonIfSound, shapes, writeIfChanged } from '@plt/atomic-file';
import { join, relative } from '@plt/system';
import { UserError } from '@plt/user-error';
import { namesIn } from '@plt/workspace-files';

const RECORD = '.manual.json';

export type SearchEntry = [text: string, kind: string, modules: string, page: string, anchor: string];

export interface Rendered {
  format: 1;
  title: string;
  files: string[];
  entries?: SearchEntry[];
}

export function readRendered(folder: string): Rendered | undefined {
  const { fields, list, optional, text } = shapes;
  const shape = fields({
    format: (value) => value === 1,
    title: text,
    files: list(text),
    entries: optional(list(list(text))),
  });
  return readJsonIfSound(join(folder, RECORD), shape) as Rendered | undefined;
}

export function readPages(folder: string): Record<string, Buffer> {
  return Object.fromEntries(filesIn(folder).map((file) => [file, readFileSync(join(folder, file))]));
}

/** Makes `folder` hold just these files. Says whether any has changed. */
export function publishRendered(
  folder: string,
  files: Record<string, Uint8Array>,
  { title, entries }: Pick<Rendered, 'title' | 'entries'>,
): boolean {
  const present = namesIn(folder).filter((name) => !name.endsWith('.tmp'));
  if (present.length > 0 && !present.includes(RECORD)) {
    throw new UserError('this folder has files that the `docs` target did not make', {
      location: { file: folder },
      hint: 'move them away, or set `outputs.docs` in plt.json',
    });
  }
  // The names may have come from a remote store.
  const stray = Object.keys(files).find((file) => file.split(/[/\\]/).includes('..'));
  if (stray !== undefined)
    throw new UserError(`the stored manual has a file outside its folder, ${stray}`, {
      location: { file: folder },
      hint: 'render it without the store, with --no-cache or --skip-nx-cache',
    });
  const record: Rendered = { format: 1, title, files: Object.keys(files).sort(), entries };
  const recorded = writeIfChanged(join(folder, RECORD), `${JSON.stringify(record)}\n`);
  removeStrayPages(folder, record);
  const written = Object.entries(files).map(([file, bytes]) => writeIfChanged(join(folder, file), bytes));
  return recorded || written.includes(true);
}

function removeStrayPages(folder: string, { files }: Rendered): void {
  const wanted = new Set([RECORD, ...files]);
  for (const file of filesIn(folder))
    if (!wanted.has(file) && !file.endsWith('.tmp')) rmSync(join(folder, file), { force: true });
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map(({ parentPath, name }) => relative(folder, join(parentPath, name)))
    .sort();
}
