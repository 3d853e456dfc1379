import { parseInfo, type Info } from '@plt/info-reader';
import { describeError, errorCode, UserError } from '@plt/sexp';
import type { SourceTree } from './source-tree.ts';
import { infoFileIn } from './survey.ts';

/** Runs `read`. A fault in the user's files is added to `errors`, so that it fails one collection alone. */
export function collecting<Result>(errors: UserError[], read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof UserError) && errorCode(error) === undefined) throw error;
    const fault = error instanceof UserError ? error : new UserError(describeError(error));
    if (!errors.some(({ message }) => message === fault.message)) errors.push(fault);
    return undefined;
  }
}

export type InfoLookup = (directory: string, errors: UserError[]) => Info | undefined;

/** Reads each folder's info file once. */
export function infoLookup(tree: SourceTree, env: NodeJS.ProcessEnv | undefined): InfoLookup {
  const known = new Map<string, Info>();
  return (directory, errors) => {
    const file = infoFileIn(tree, directory);
    if (file === undefined) return undefined;
    const info = known.get(file) ?? collecting(errors, () => parseInfo(tree.read(file), file, { env }));
    if (info) known.set(file, info);
    return info;
  };
}
