import { INFO_FILE_NAMES, parseInfo, type Info } from '@plt/info-reader';
import { describeError, isUserFault, UserError } from '@plt/user-error';
import { child, type SourceTree } from '@plt/workspace-files';

/** Runs `read`. A fault in the user's files is added to `errors`, so that it fails one collection alone. */
export function collecting<Result>(errors: UserError[], read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (!isUserFault(error)) throw error;
    const fault = error instanceof UserError ? error : new UserError(describeError(error));
    if (!errors.some(({ message }) => message === fault.message)) errors.push(fault);
    return undefined;
  }
}

export function infoFileIn(tree: SourceTree, directory: string): string | undefined {
  const name = INFO_FILE_NAMES.find((candidate) => tree.list(directory).files.has(candidate));
  return name && child(directory, name);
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
