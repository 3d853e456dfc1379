// A task of the executor `exec` declares no inputs. So it leaves what it read in the workspace, for a watch to follow.
import { readJsonIfSound, shapes, writeIfChanged } from '@plt/atomic-file';
import { stateFiles, type FilesUsed } from '@plt/setup-engine';
import { join } from '@plt/system';
import { STATE_FOLDER } from '@plt/workspace-files';

const { fields, list, text } = shapes;
const FILES_USED = fields({
  reads: list(fields({ kind: text, path: text, value: text })),
  outputs: list(text),
});

const fileOf = (root: string, task: string): string =>
  join(root, STATE_FOLDER, 'cache/exec', `${stateFiles.slug(task)}.json`);

/** `used` is undefined for a run that was not fully observed. */
export function keepExecReads(root: string, task: string, used: FilesUsed | undefined): void {
  if (!stateFiles.isReadOnly(root)) writeIfChanged(fileOf(root, task), JSON.stringify(used ?? null));
}

export function execReadsOf(root: string, task: string): FilesUsed | undefined {
  return readJsonIfSound(fileOf(root, task), FILES_USED) as FilesUsed | undefined;
}
