import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, realPath, renameOver } from '@plt/system';
import { errorCode } from '@plt/user-error';
import type { Shape } from './shapes.ts';

/** A hidden, unused name beside `path`, on the same file system so that it can be renamed over it. */
export function temporaryName(path: string): string {
  const unique = `${process.pid}-${Math.random().toString(36).slice(2, 10)}`;
  return join(dirname(path), `.${basename(path).slice(0, 48)}.${unique}.tmp`);
}

export const isTemporaryName = (name: string): boolean => /^\..+\.\d+-[a-z\d]*\.tmp$/.test(name);

/** Readers see the old content or the new, never a part. Missing folders are made. */
export function writeAtomically(path: string, content: string | Uint8Array, mode?: number): void {
  mkdirSync(dirname(path), { recursive: true });
  const temporary = temporaryName(path);
  try {
    writeFileSync(temporary, content, { mode });
    renameOver(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** For a file that the user owns: it keeps its mode, and a link to it stays a link. */
export function writeUserFile(path: string, content: Uint8Array): void {
  if (!existsSync(path)) return writeAtomically(path, content);
  const { mode } = statSync(path);
  writeAtomically(realPath(path), content, mode);
  chmodSync(path, mode);
}

/** Leaves an equal file untouched, so that watchers stay quiet. Says whether it wrote. */
export function writeIfChanged(path: string, content: string | Uint8Array, mode?: number): boolean {
  if (readIfPresent(path)?.equals(typeof content === 'string' ? Buffer.from(content) : content)) return false;
  writeAtomically(path, content, mode);
  return true;
}

/** Leaves an equal link untouched, and a folder too. */
export function writeSymbolicLink(target: string, path: string): void {
  const existing = lstatSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory() || (existing?.isSymbolicLink() && readlinkSync(path) === target)) return;
  // Windows lets only some users make symbolic links, but anyone a junction, which is one to a folder.
  if (process.platform === 'win32' && statSync(target, { throwIfNoEntry: false })?.isFile())
    return void writeIfChanged(path, readFileSync(target));
  if (process.platform === 'win32') rmSync(path, { force: true });
  const temporary = temporaryName(path);
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, temporary, 'junction');
  renameOver(temporary, path);
}

export function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EISDIR'].includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

/** For a file that can be derived again: one that is damaged, or of another shape, counts as absent. */
export function readJsonIfSound(path: string, shape: Shape): unknown {
  const text = readIfPresent(path)?.toString();
  try {
    const value: unknown = text === undefined ? undefined : JSON.parse(text);
    return shape(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
