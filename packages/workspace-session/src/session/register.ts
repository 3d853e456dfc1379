// The workspace is registered as linked packages in a private add-on folder. Reached through PLTCOLLECTS
// instead, its absolute path would end up in bytecode. Its paths are relative, so that it can be moved.
import { existsSync } from 'node:fs';
import { writeIfChanged } from '@plt/atomic-file';
import type { Package, Workspace } from '@plt/collection-graph';
import type { Events } from '@plt/event-stream';
import {
  addonOf,
  ADDON_FOLDER,
  type CollectionLink,
  type Installation,
  encodeRelativePath,
  infoDomainFile,
  LAST_LINK,
  readInfoDomain,
  readTable,
} from '@plt/racket-bridge';
import { boolean, bytes, integer, list, string, symbol, textOf, write, type Datum } from '@plt/sexp';
import { join, relative, resolve } from '@plt/system';
import { isWithin, makeStateFolder, STATE_FOLDER } from '@plt/workspace-files';
import { copySharedFiles } from './shared-files.ts';
import { isReadOnly } from './state-files.ts';
import { xrefPaths } from './xref-paths.ts';

/** Makes the workspace and the user's own packages visible. Says whether Racket must be restarted to see it. */
export function registerWorkspace(workspace: Workspace, installation: Installation, events: Events): boolean {
  const addon = addonOf(workspace.root, installation.toolchain);
  const save = (name: string, table: Datum): boolean =>
    writeIfChanged(resolve(addon, name), `${write(table)}\n`);
  // Another user of a read-only checkout sees it as its owner registered it.
  if (isReadOnly(workspace.root) && existsSync(addon)) return false;
  makeStateFolder(workspace.root);
  const share = join(addon, 'share');
  save(infoDomainFile(installation.toolchain, share), infoDomain(workspace, installation, share));
  const relinked = save('links.rktd', links(workspace, installation, addon));
  const installed = installation.privateInstalls.packages.map(({ name }) => name);
  if (relinked && installed.length > 0)
    events.emit({
      type: 'notice',
      about: 'machine',
      text: `note: ${ADDON_FOLDER} keeps what was installed under \`plt env\` or \`plt exec\`: ${installed.join(', ')}\n  hint: to have a package everywhere, and after ${STATE_FOLDER} is deleted, install it in a plain shell`,
    });
  return [
    relinked,
    save('pkgs/pkgs.rktd', packages(workspace, installation, join(addon, 'pkgs'))),
    copySharedFiles(workspace, installation, addon),
  ].includes(true);
}

/** Named links come before roots, and earlier ones before later, so the workspace wins a tie. */
function links(
  { root, projects }: Workspace,
  { userLinks, privateInstalls }: Installation,
  addon: string,
): Datum {
  const own = projects.flatMap(({ collection, root: folder }) =>
    !collection ? [] : list([string(collection), list(encodeRelativePath(addon, join(root, folder)))]),
  );
  const users = userLinks
    .filter((link) => !privateInstalls.links.includes(link))
    .map(({ collection, directory }) =>
      list([collection === undefined ? symbol('root') : string(collection), bytes(directory)]),
    );
  return list([...own, ...users, LAST_LINK, ...privateInstalls.entries]);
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
  const add = (wanted: string, entry: Datum): void => {
    let name = wanted;
    for (let count = 2; entries.has(name); count++) name = `${wanted}-${count}`;
    entries.set(name, entry);
  };
  for (const [owner, collection] of own)
    add(owner.name, linkedPackage(relative(folder, join(root, owner.root)), collection));
  // Racket's own entry has the source and the checksum, which `raco pkg update` needs.
  const { packages: installed } = installation.privateInstalls;
  const table = installed.length > 0 ? readTable(join(folder, 'pkgs.rktd')) : undefined;
  for (const { name, directory, collection } of installed) {
    const entry = table?.type === 'hash' && table.entries.find(([key]) => textOf(key) === name)?.[1];
    add(name, entry && !entries.has(name) ? entry : linkedPackage(relative(folder, directory), collection));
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
  const { toolchain, scopes, userLinks, privateInstalls } = installation;
  const entriesIn = (table: string, links: CollectionLink[]): Datum[][] =>
    (links.length > 0 ? readInfoDomain(toolchain, table) : [])
      .filter(({ folder }) => links.some(({ directory }) => isWithin(folder, directory)))
      .map(({ folder, rest }) => [bytes(folder), ...rest]);
  const users = [
    ...scopes.flatMap((scope) => entriesIn(join(scope, 'share'), userLinks)),
    ...entriesIn(share, privateInstalls.links),
  ].filter((entry) => !known.has(describes(entry)));
  const manuals = [
    list([symbol('rel'), ...encodeRelativePath(share, xrefPaths(root, toolchain).folder)]),
    list([symbol('rendered-scribblings')]),
    list([symbol('lib'), string('nx-plugin-plt manuals')]),
    integer(1),
    integer(0),
  ];
  return list([...own, ...users, manuals].map(list));
}
