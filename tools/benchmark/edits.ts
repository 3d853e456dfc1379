import { readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const MARK = '\n;; benchmark edit';
let serial = 0;

export interface Edit {
  /** Relative to the workspace. */
  file: string;
  kind: 'comment' | 'change';
}

/** Saves a version of the module that no cache has seen. */
export function applyEdit(workspace: string, edit: Edit): void {
  const source = join(workspace, edit.file);
  const [original] = readFileSync(source, 'utf8').split(MARK);
  const code = edit.kind === 'change' ? `(provide benchmark-edit)\n(define benchmark-edit ${serial})\n` : '';
  writeFileSync(source, `${original}${MARK} ${serial++}\n${code}`);
}

/**
 * Applies the edit, and runs `build`. It is an error if the build did not
 * take the edit in, so that no side wins by skipping work.
 */
export async function afterEdit<Result>(
  workspace: string,
  edit: Edit,
  build: () => Promise<Result>,
): Promise<Result> {
  const source = join(workspace, edit.file);
  // Racket records the hash of a module's source here.
  const record = join(dirname(source), 'compiled', basename(source).replace(/\.rkt$/, '_rkt.dep'));
  const before = readFileSync(record);
  applyEdit(workspace, edit);
  const result = await build();
  if (readFileSync(record).equals(before)) throw new Error(`${source} was edited, but not compiled again`);
  return result;
}
