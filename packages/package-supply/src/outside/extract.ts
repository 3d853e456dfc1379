import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import type { UnpackOptions } from '@plt/archive-format';
import { temporaryName } from '@plt/atomic-file';
import { UNPACKED_MARKER } from '@plt/collection-graph';
import { warning, type Message } from '@plt/event-stream';
import { join, renameOver } from '@plt/system';
import { count } from '@plt/workspace-session';

export type Checks = Pick<UnpackOptions, 'findCollection' | 'infoIn' | 'racketVersion' | 'force'>;

/** Makes `directory` hold the archive's sources and a marker, and nothing else. */
export async function extract(
  file: string,
  directory: string,
  marker: string,
  checks: Checks,
  messages: Message[],
): Promise<string> {
  const { unpack } = await import('@plt/archive-format');
  const staged = temporaryName(directory);
  try {
    mkdirSync(staged, { recursive: true });
    const { files, warnings } = await unpack(file, { ...checks, directory: staged });
    removeShippedBytecode(staged);
    writeFileSync(join(staged, UNPACKED_MARKER), marker);
    rmSync(directory, { recursive: true, force: true });
    renameOver(staged, directory);
    messages.push(...warnings.map((text) => warning(text, 'dependency')));
    return `unpacked ${count(files, 'file')}`;
  } finally {
    rmSync(staged, { recursive: true, force: true });
  }
}

function removeShippedBytecode(folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (!entry.isDirectory()) continue;
    if (entry.name === 'compiled') rmSync(join(folder, entry.name), { recursive: true });
    else removeShippedBytecode(join(folder, entry.name));
  }
}
