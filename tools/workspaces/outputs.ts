import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';

/** The files at any depth under a folder, sorted and relative to it. */
export function listFiles(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();
}

export function bytecodeFiles(folder: string): string[] {
  return listFiles(folder).filter((file) => file.endsWith('.zo'));
}

/** Our launchers, without the Windows form that each one has beside it. */
export function ourLaunchers(workspace: string): string[] {
  return listFiles(join(workspace, 'dist/bin')).filter((file) => !file.endsWith('.cmd'));
}

export function removeBytecode(folder: string): void {
  for (const { name, parentPath } of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (name === 'compiled') rmSync(join(parentPath, name), { recursive: true, force: true });
  }
}
