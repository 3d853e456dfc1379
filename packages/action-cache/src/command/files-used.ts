import { isIgnoredFolder } from '@plt/collection-graph';
import type { PathKind } from '@plt/racket-bridge';
import { isAbsolute } from '@plt/system';
import { isWithin, STATE_FOLDER } from '@plt/workspace-files';
import { inputsOf, isAboutPath, nameOf } from '../action/input.ts';
import type { Trace } from '../action/trace.ts';

/** What a command read and wrote among the user's files in the workspace. Each value is that which it left. */
export interface FilesUsed {
  reads: { kind: PathKind | 'tree'; path: string; value: string }[];
  outputs: string[];
}

export function filesUsedBy({ inputs, left, outputs = {} }: Trace): FilesUsed {
  const values = { ...inputs, ...left };
  const isUsers = (path: string): boolean =>
    !isAbsolute(path) && !isWithin(path, STATE_FOLDER) && !path.split('/').some(isIgnoredFolder);
  return {
    reads: inputsOf(values)
      .filter(isAboutPath)
      .filter(({ kind, subject }) => isUsers(subject) && !(subject in outputs) && kind !== 'time')
      .map((input) => ({ kind: input.kind, path: input.subject, value: values[nameOf(input)] ?? '' })),
    outputs: Object.keys(outputs),
  };
}
