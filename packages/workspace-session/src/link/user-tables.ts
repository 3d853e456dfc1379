// Writes the linked workspaces into the user's add-on folder. What the user has there is kept, and in its order.
import { existsSync, lstatSync, rmSync } from 'node:fs';
import { writeSymbolicLink, writeUserFile } from '@plt/atomic-file';
import { exposeLock } from '@plt/planet-client';
import {
  decodePath,
  emptyCollection,
  infoDomainFile,
  isLinkedFile,
  readTable,
  userLinksOf,
  type Toolchain,
} from '@plt/racket-bridge';
import { bytes, itemsOf, list, readAll, string, textOf, write, type Datum } from '@plt/sexp';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { isWithin, namesIn } from '@plt/workspace-files';
import { userPlanetFolder } from './hiding.ts';
import { linkPath } from './link-path.ts';
import type { Linked } from './record.ts';

/** Replaces all that may be there of `before` with `shown`. */
export function writeUserTables(toolchain: Toolchain, before: Linked[], shown: Linked[]): void {
  writeLinks(toolchain, before, shown);
  writeInfoDomain(toolchain, before, shown);
  writeSharedFiles(toolchain, shown);
  if ([...before, ...shown].some(({ planet }) => planet.length > 0))
    exposeLock({
      planetDir: userPlanetFolder(toolchain),
      racketVersion: toolchain.installationName,
      packages: shown.flatMap(({ planet }) => planet.map(({ directory, ...pkg }) => ({ pkg, directory }))),
    });
}

/** Ours come first, and so win. */
function writeLinks(toolchain: Toolchain, before: Linked[], shown: Linked[]): void {
  const pathsOf = ({ root, links }: Linked): [string, string][] =>
    links.map(({ collection, directory }) => [collection, linkPath(toolchain, root, directory)]);
  const earlier = new Set(before.flatMap(pathsOf).map(([, path]) => path));
  const isOurs = (path: Datum | undefined): boolean =>
    decodePath(toolchain.user, path) === emptyCollection(toolchain) || earlier.has(textOf(path) ?? '');
  editTable(join(toolchain.user, 'links.rktd'), (entries) => [
    ...shown.flatMap(pathsOf).map(([collection, path]) => list([string(collection), bytes(path)])),
    ...entries.filter((entry) => !isOurs(itemsOf(entry)?.[1])),
  ]);
}

/** `raco setup` writes entries for linked collections too, so ours are told by their folders. */
function writeInfoDomain(toolchain: Toolchain, before: Linked[], shown: Linked[]): void {
  const share = join(toolchain.user, 'share');
  const [ours, users] = [[...before, ...shown].flatMap(({ links }) => links), userLinksOf(toolchain)];
  const isOurs = (entry: Datum): boolean => {
    const folder = decodePath(share, itemsOf(entry)?.[0]);
    const holds = ({ directory }: { directory: string }): boolean => isWithin(folder, directory);
    return ours.some(holds) && !users.some(holds);
  };
  editTable(infoDomainFile(toolchain, share), (entries) => {
    const kept = entries.filter((entry) => !isOurs(entry));
    // An installed copy offers the same tools and commands already.
    const offered = new Set(kept.map((entry) => write(list(itemsOf(entry)?.slice(1) ?? []))));
    const added = shown.flatMap(({ infos }) => infos).filter(({ rest }) => !offered.has(rest));
    return [
      ...kept,
      ...added.map(({ folder, rest }) => list([bytes(folder), ...(itemsOf(readAll(rest, folder)[0]) ?? [])])),
    ];
  });
}

function writeSharedFiles({ user }: Toolchain, shown: Linked[]): void {
  const wanted = new Map(shown.toReversed().flatMap(({ shared }) => Object.entries(shared)));
  for (const folder of ['lib', 'share'])
    for (const place of namesIn(join(user, folder)).map((name) => `${folder}/${name}`))
      if (!wanted.has(place) && isLinkedFile(join(user, place))) rmSync(join(user, place));
  for (const [place, target] of wanted) {
    const path = join(user, place);
    if (!lstatSync(path, { throwIfNoEntry: false }) || isLinkedFile(path)) writeSymbolicLink(target, path);
  }
}

/** The layout is that of `raco link`. */
function editTable(file: string, edit: (entries: Datum[]) => Datum[]): void {
  const entries = existsSync(file) ? itemsOf(readTable(file) ?? list([])) : [];
  if (!entries)
    throw new UserError('this file should hold a list', {
      location: { file },
      hint: 'mend it, or move it away',
    });
  const textOfAll = (all: Datum[]): string => `(${all.map((entry) => write(entry)).join('\n ')})\n`;
  const edited = edit(entries);
  if (textOfAll(edited) === textOfAll(entries)) return;
  if (edited.length === 0 && !lstatSync(file).isSymbolicLink()) rmSync(file);
  else writeUserFile(file, Buffer.from(textOfAll(edited)));
}
