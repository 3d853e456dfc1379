// A module that has to be compiled for the sake of an import mostly expands as before. So the worker gets the store's
// bytecode for the same source, and reuses the machine code that still fits; see machine-code.rkt.
import { rmSync } from 'node:fs';
import { temporaryName, writeAtomically } from '@plt/atomic-file';
import { PROGRAMS_FOLDER } from '@plt/racket-bridge';
import { join } from '@plt/system';

/** `files` are those of a stored result. `work` gets the file to give to the worker, if they are of use. */
export async function withEarlierCode<Result>(
  root: string,
  { index, zo }: Partial<Record<string, Buffer>>,
  work: (earlier: string | undefined) => Promise<Result>,
): Promise<Result> {
  if (!index?.length || !zo) return work(undefined);
  const earlier = temporaryName(join(root, PROGRAMS_FOLDER, 'earlier'));
  writeAtomically(earlier, Buffer.concat([index, zo]));
  return work(earlier).finally(() => rmSync(earlier, { force: true }));
}
