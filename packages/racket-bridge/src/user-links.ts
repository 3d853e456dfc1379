// The user's add-on folder, without what `plt link` has put there. No build may see another workspace through that.
import { lstatSync, readlinkSync } from 'node:fs';
import { join, normalize } from '@plt/system';
import { ADDON_FOLDER } from './environment.ts';
import { readLinks, type CollectionLink } from './tables.ts';
import type { Toolchain } from './toolchain.ts';

/** In the user's add-on folder. */
export const LINKS_FOLDER = 'plt-links';

/** Where the path of each link of `plt link` leads if it is read as text, and once its checkout is gone. */
export const emptyCollection = ({ user }: Toolchain): string => join(user, LINKS_FOLDER, 'empty');

/** The workspace's add-on folder for this installation. */
export const addonOf = (root: string, { installationName }: Toolchain): string =>
  join(root, ADDON_FOLDER, installationName);

export function linksOfScope(scope: string, version: string): CollectionLink[] {
  return [
    { collection: undefined, directory: join(scope, 'collects') },
    ...readLinks(join(scope, 'links.rktd'), version),
  ];
}

export function userLinksOf(toolchain: Toolchain): CollectionLink[] {
  const ours = emptyCollection(toolchain);
  return linksOfScope(toolchain.user, toolchain.version).filter(({ directory }) => directory !== ours);
}

/** Whether a foreign library or a shared file is a linked workspace's. */
export function isLinkedFile(path: string): boolean {
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  return isLink && readlinkSync(path).includes(normalize(`/${ADDON_FOLDER}/`));
}
