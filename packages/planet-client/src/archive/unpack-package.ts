import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { temporaryName } from '@plt/atomic-file';
import { renameOver } from '@plt/system';

/** Makes `directory` hold the archive's files and nothing else. After a failure it holds what it did before. */
export async function unpackLocked(archive: string, directory: string): Promise<void> {
  const { unpack } = await import('@plt/archive-format');
  const [staged, replaced] = [temporaryName(directory), temporaryName(directory)];
  try {
    await unpack(archive, { directory: staged });
    // An archive without entries makes no folder.
    mkdirSync(staged, { recursive: true });
    if (existsSync(directory)) renameOver(directory, replaced);
    renameOver(staged, directory);
  } finally {
    for (const folder of [staged, replaced]) rmSync(folder, { recursive: true, force: true });
  }
}
