import { utimesSync } from 'node:fs';
import { writeIfChanged } from '@plt/atomic-file';
import { RACKET_RECORD } from '@plt/launcher-maker';
import { ADDON_FOLDER, type Toolchain } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { statIfPresent } from '@plt/workspace-files';

/** Lets a launcher tell, without starting Racket, that it is the one that the workspace was set up for. */
export function recordRacket(root: string, { executable, version }: Toolchain): void {
  const file = join(root, ADDON_FOLDER, RACKET_RECORD);
  const seconds = Math.ceil((statIfPresent(executable)?.mtimeMs ?? 0) / 1000);
  const written = writeIfChanged(file, `${executable}\n${version}\n`);
  if (written || statIfPresent(file)?.mtimeMs !== seconds * 1000) utimesSync(file, seconds, seconds);
}
