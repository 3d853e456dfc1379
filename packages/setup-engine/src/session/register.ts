// The workspace is registered as linked packages in a private add-on folder. Reached through PLTCOLLECTS
// instead, its absolute path would end up in bytecode. Its paths are relative, so that it can be moved.
import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { writeIfChanged } from '@plt/atomic-file';
import { isWithin, makeStateFolder, STATE_FOLDER, type Package, type Workspace } from '@plt/collection-graph';
import {
  ADDON_FOLDER,
  type Installation,
  encodeRelativePath,
  infoDomainFile,
  readInfoDomain,
} from '@plt/racket-bridge';
import { boolean, bytes, integer, list, string, symbol, write, type Datum } from '@plt/sexp';
import { copySharedFiles } from './shared-files.ts';
import { isReadOnly } from './state-files.ts';

/** Makes the workspace and the user's own packages visible. Says whether Racket must be restarted to see it. */
export function registerWorkspace(workspace: Workspace, installation: Installation): boolean {
  const addon = join(workspace.root, ADDON_FOLDER, installation.toolchain.installationName);
  const save = (name: string, table: Datum): boolean =>
    writeIfChanged(resolve(addon, name), `${write(table)}\n`);
  // Another user of a read-only checkout sees it as its owner registered it.
  if (isReadOnly(workspace.root) && existsSync(addon)) return false;
  makeStateFolder(workspace.root);
  const share = join(addon, 'share');
  save(infoDomainFile(installation.toolchain, share), infoDomain(workspace, installation, share));
  return [
    save('links.rktd', links(workspace, installation, addon)),
    save('pkgs/pkgs.rktd', packages(workspace, installation, join(addon, 'pkgs'))),
    copySharedFiles(workspace, installation, addon),
  ].includes(true);
}

/** Named links come before roots, and earlier ones before later, so the workspace wins a tie. */
function links({ root, projects }: Workspace, { userLinks }: Installation, addon: string): Datum {
  const own = projects.flatMap(({ collection, root: folder }) =>
    !collection ? [] : list([string(collection), list(encodeRelativePath(addon, join(root, folder)))]),
  );
  const users = userLinks.map(({ collection, directory }) =>
    list([collection === undefined ? symbol('root') : string(collection), bytes(directory)]),
  );
  return list([...own, ...users]);
}

function packages({ root, projects }: Workspace, installation: Installation, folder: string): Datum {
  const entries = new Map<string, Datum>();
  const own = new Map<Package, string | undefined>();
  for (const { package: owner, collection, kind, root: top } of projects) {
    // Racket would take the packages inside a plain folder for parts of it.
    if (kind === 'plain' && projects.some((other) => other.root !== top && isWithin(other.root, top)))
      continue;
    // A PLaneT package or a plain folder is listed only so that its bytecode does not hold the checkout's path.
    if (kind === 'planet')
      entries.set('planet', linkedPackage(relative(folder, join(root, STATE_FOLDER, 'planet')), undefined));
    else own.set(owner, owner.multi ? undefined : collection);
  }
  for (const [owner, collection] of own) {
    let name = owner.name;
    for (let count = 2; entries.has(name); count++) name = `${owner.name}-${count}`;
    entries.set(name, linkedPackage(relative(folder, join(root, owner.root)), collection));
  }
  const folders = new Set([...own.keys()].map((owner) => join(root, owner.root)));
  for (const { name, directory, collection } of installation.userPackages()) {
    if (!entries.has(name) && !folders.has(directory))
      entries.set(name, linkedPackage(directory, collection));
  }
  return { type: 'hash', kind: 'hash', entries: [...entries].map(([name, entry]) => [string(name), entry]) };
}

export function linkedPackage(path: string, collection: string | undefined): Datum {
  const fields = [list([symbol('link'), string(path)]), boolean(false), boolean(false)];
  if (collection === undefined) return { type: 'prefab', key: symbol('pkg-info'), fields };
  const key = list([symbol('sc-pkg-info'), symbol('pkg-info'), integer(3)]);
  return { type: 'prefab', key, fields: [...fields, string(collection)] };
}

/** What `find-relevant-directories` reads: (PATH FIELDS KEY MAJOR MINOR) for each folder with an info file. */
function infoDomain({ root, projects }: Workspace, installation: Installation, share: string): Datum {
  const own = projects
    .flatMap((project) => (project.kind === 'collection' ? project.infos : []))
    .filter(({ omitted }) => !omitted)
    .map(({ directory, info, collection }) => [
      list([symbol('rel'), ...encodeRelativePath(share, join(root, directory))]),
      list(info.fields.map(symbol)),
      list([symbol('lib'), ...collection.map(string)]),
      integer(1),
      integer(0),
    ]);
  // A copy of a workspace collection that the user has installed would offer each tool and command twice.
  const describes = (entry: Datum[]): string => write(list(entry.slice(1, 3)));
  const known = new Set(own.map(describes));
  const users = installation.scopes.flatMap((scope) =>
    readInfoDomain(installation.toolchain, join(scope, 'share'))
      .map(({ folder, rest }) => ({ folder, entry: [bytes(folder), ...rest] }))
      .filter(({ folder, entry }) => !known.has(describes(entry)) && !installation.isReplaced(folder))
      .map(({ entry }) => entry),
  );
  return list([...own, ...users].map(list));
}
