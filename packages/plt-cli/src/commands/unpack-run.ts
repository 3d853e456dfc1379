import { extractArchive, listArchive } from '@plt/archive-format';
import { withProgress } from './archive-progress.ts';

export interface UnpackFlags {
  list?: boolean;
  config?: boolean;
  force?: boolean;
}

export async function runUnpack(archive: string, { list, config, force }: UnpackFlags): Promise<void> {
  if (list || config) await listArchive(archive, console.log, { config, entries: Boolean(list) });
  if (list) return;
  const { files } = await withProgress(`Unpacking ${archive}`, (progress) =>
    extractArchive(archive, { ...progress, force }),
  );
  console.log(`Unpacked ${files} ${files === 1 ? 'file' : 'files'} from ${archive}`);
}
