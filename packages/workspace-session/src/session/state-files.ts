// Where the engine keeps things under `.setup-plt/`. Paths are relative to the workspace root.
import { accessSync, constants } from 'node:fs';
import { join } from '@plt/system';
import { errorCode } from '@plt/user-error';
import { STATE_FOLDER } from '@plt/workspace-files';

/** A project's name as one file name that is safe in a glob. Different names stay different. */
export function slug(project: string): string {
  return encodeURIComponent(project).replace(/[!'()*~]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
}

export const RECORDS_FOLDER = `${STATE_FOLDER}/bytecode`;
export const LOCK_FOLDER = `${STATE_FOLDER}/lock`;

export const recordsFile = (project: string, folder = RECORDS_FOLDER): string =>
  `${folder}/${slug(project)}.json`;
export const digestFile = (unit: string): string => `${RECORDS_FOLDER}/${slug(unit)}.digest`;
export const installStateFile = (project: string): string =>
  `${STATE_FOLDER}/installed/${slug(project)}.json`;
export const downloadFile = (project: string): string => `${STATE_FOLDER}/downloads/${slug(project)}.plt`;

/** The workspace has been set up, and this user may only read it, as in a container's image. */
export function isReadOnly(root: string): boolean {
  try {
    accessSync(join(root, STATE_FOLDER), constants.W_OK);
    return false;
  } catch (error) {
    return errorCode(error) !== 'ENOENT';
  }
}
