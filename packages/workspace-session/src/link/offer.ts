// What plain Racket lacks is what the workspace's add-on folder has and the user's own does not.
import { lstatSync } from 'node:fs';
import { currentHardLinks, planetDirectory, planetRepository } from '@plt/planet-client';
import {
  addonOf,
  readInfoDomain,
  readLinks,
  userLinksOf,
  type CollectionLink,
  type Toolchain,
} from '@plt/racket-bridge';
import { list, write } from '@plt/sexp';
import { dirname, join } from '@plt/system';
import { isWithin, namesIn, statIfPresent } from '@plt/workspace-files';
import type { Linked, NamedLink } from './record.ts';

export type Offer = Omit<Linked, 'hides'>;

const isFolder = (path: string): boolean => statIfPresent(path)?.isDirectory() ?? false;

/** The workspace must be registered. */
export function offerOf(toolchain: Toolchain, root: string): Offer {
  const addon = addonOf(root, toolchain);
  const keyOf = ({ collection, directory }: NamedLink): string => `${collection}/${directory}`;
  const users = new Set(named(userLinksOf(toolchain)).map(keyOf));
  const links = named(readLinks(join(addon, 'links.rktd'), toolchain.version)).filter(
    (link) => !users.has(keyOf(link)) && isFolder(link.directory),
  );
  const infos = readInfoDomain(toolchain, join(addon, 'share'))
    .filter(({ folder }) => links.some(({ directory }) => isWithin(folder, directory)))
    .map(({ folder, rest }) => ({ folder, rest: write(list(rest)) }));
  const shared = ['lib', 'share']
    .flatMap((folder) => namesIn(join(addon, folder)).map((name) => `${folder}/${name}`))
    .filter((place) => !/\.rktd$|\/\./.test(place) && !lstatSync(join(addon, place)).isSymbolicLink());
  const planet = currentHardLinks(
    planetRepository(planetDirectory(dirname(addon)), toolchain.installationName),
  )
    .filter(({ locked, directory }) => locked && isFolder(directory))
    .map(({ owner, name, major, minor, directory }) => ({ owner, name, major, minor, directory }));
  return {
    root,
    links,
    infos,
    shared: Object.fromEntries(shared.map((place) => [place, join(addon, place)])),
    planet,
  };
}

/** A root stands for a link to each of its subfolders. */
export function named(links: CollectionLink[]): NamedLink[] {
  return links.flatMap(({ collection, directory }) =>
    collection !== undefined
      ? { collection, directory }
      : namesIn(directory)
          .filter((name) => /^[\w+%-]+$/.test(name) && name !== 'compiled')
          .map((name) => ({ collection: name, directory: join(directory, name) })),
  );
}
