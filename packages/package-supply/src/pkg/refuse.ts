// One package that cannot be locked, such as an old example, would keep the whole workspace from having a lock.
import type { Unmet } from '@plt/catalog-client';
import { UserError } from '@plt/user-error';
import { STATE_FOLDER } from '@plt/workspace-files';
import { type DeclaringPackage, ownPackages, type Session } from '@plt/workspace-session';

/** Throws all the faults at once, if there is any. It tells how to leave out the packages in `folders`. */
export function refuse(faults: UserError[], folders: string[] = [], hint?: string): void {
  if (faults.length === 0) return;
  const excludable = [...new Set(folders)].filter(
    (folder) => folder !== '.' && !folder.startsWith(STATE_FOLDER),
  );
  const option = `"exclude": ${JSON.stringify(excludable)}`;
  throw new UserError(
    [...faults.map(({ message }) => message), ...(hint ? [`  hint: ${hint}`] : [])].join('\n'),
    {
      hint:
        excludable.length > 0
          ? `to leave a package out of the workspace, put the option ${option} in plt.json`
          : undefined,
    },
  );
}

export function refuseUnmet(own: DeclaringPackage[], unmet: Unmet[], hint?: string): void {
  const askers = own.filter(({ infoFile }) =>
    unmet.some(({ request }) => request.location.file === infoFile),
  );
  refuse(
    unmet.map(({ fault }) => fault),
    own.length > 1 ? askers.map(({ root }) => root) : [],
    hint,
  );
}

export function declaringPackages(
  { workspace, env }: Session,
  edits?: ReadonlyMap<string, Uint8Array>,
): DeclaringPackage[] {
  const faults = new Map<UserError, string>();
  const own = ownPackages(workspace, env, { edits, onFault: (error, root) => faults.set(error, root) });
  refuse([...faults.keys()], own.length > 0 ? [...faults.values()] : []);
  return own;
}
