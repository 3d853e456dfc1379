// Several folders can supply one collection, so a folder hides another only if they have a module in common.
import { isAlien } from '@plt/collection-graph';
import {
  currentCacheContents,
  currentHardLinks,
  planetDirectory,
  planetRepository,
  type PlacedPackage,
} from '@plt/planet-client';
import { readLinks, readPackages, userLinksOf, type Toolchain } from '@plt/racket-bridge';
import { dirname, join, realPath } from '@plt/system';
import { isWithin, namesIn, statIfPresent } from '@plt/workspace-files';
import { named, type Offer } from './offer.ts';
import type { NamedLink } from './record.ts';

/** Something installed, in the user's words, and the folder of the workspace that would hide it. */
export interface Hidden {
  what: string;
  by: string;
}

export const userPlanetFolder = ({ user }: Toolchain): string => planetDirectory(dirname(user));

export function hiddenBy(toolchain: Toolchain, { links, planet }: Offer): Hidden[] {
  const { user, version, linksFiles, packageFolders, installationName } = toolchain;
  const installed = named([
    ...userLinksOf(toolchain),
    ...linksFiles.flatMap((file) => readLinks(file, version)),
  ]);
  const describe = (directory: string): string => {
    const packages = [join(user, 'pkgs'), ...packageFolders].flatMap(readPackages);
    const owner = packages.find((each) => isWithin(directory, each.directory));
    return owner ? `the installed package ${owner.name}` : `the collection in ${directory}`;
  };
  const repository = planetRepository(userPlanetFolder(toolchain), installationName);
  const planets =
    planet.length > 0
      ? [...currentCacheContents(repository), ...currentHardLinks(repository).filter(({ locked }) => !locked)]
      : [];
  return [
    ...links.flatMap((link) =>
      installed
        .filter((other) => overlap(link, other))
        .map((other) => ({ what: describe(other.directory), by: link.directory })),
    ),
    ...planet
      .filter((pkg) => planets.some((other) => isSamePlanet(pkg, other)))
      .map(({ owner, name, directory }) => ({
        what: `the installed PLaneT package ${owner}/${name}`,
        by: directory,
      })),
  ];
}

/** Such workspaces cannot both be seen, since each one's bytecode needs its own modules. */
export function clash(a: Offer, b: Offer): boolean {
  return (
    a.links.some((link) => b.links.some((other) => overlap(link, other))) ||
    a.planet.some((pkg) => b.planet.some((other) => isSamePlanet(pkg, other)))
  );
}

function isSamePlanet(a: Pick<PlacedPackage, 'owner' | 'name'>, b: typeof a): boolean {
  return a.owner === b.owner && a.name === b.name;
}

function overlap(a: NamedLink, b: NamedLink): boolean {
  return a.collection === b.collection && shareModule(a.directory, b.directory);
}

function shareModule(a: string, b: string): boolean {
  const [first, second] = [statIfPresent(a), statIfPresent(b)];
  if (!first || !second || realPath(a) === realPath(b)) return false;
  if (!first.isDirectory()) return /(?<![/\\]info)\.(rkt|ss|scm|scrbl|rhm)$/.test(a);
  return namesIn(a).some((name) => !isAlien(name) && shareModule(join(a, name), join(b, name)));
}
