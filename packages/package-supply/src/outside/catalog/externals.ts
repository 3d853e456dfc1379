// The packages of `pkgs.lock.json`. Unlike other external packages, which of them are needed depends on the Racket in use.
import { rmSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { temporaryName } from '@plt/atomic-file';
import {
  describeLfsPointers,
  faultOf,
  layoutOf,
  modulesOf,
  writeFolder,
  type Content,
  type Pin,
  type Supplier,
} from '@plt/catalog-client';
import { UNPACKED_MARKER } from '@plt/collection-graph';
import { warning, type Message } from '@plt/event-stream';
import { SUPPLEMENT_FOLDER } from '@plt/racket-bridge';
import { join, renameOver } from '@plt/system';
import { UserError } from '@plt/user-error';
import { namesIn, sha1, type SourceTree } from '@plt/workspace-files';
import { count, PACKAGES_FOLDER, type Session } from '@plt/workspace-session';
import type { ExternalPackage } from '../external.ts';
import type { LockedView } from './locked-view.ts';

export type LockedExternal = Required<ExternalPackage> & { packageName: string };

interface Marker {
  sha256: string;
  hashes: [file: string, hash: string][];
}

/** A package with no collection has nothing to fetch, and is left out. */
export function lockedExternals(session: Session, view: LockedView, supplier: Supplier): LockedExternal[] {
  const { root, workspace } = session;
  return [...view.pins].flatMap(([packageName, pin]): LockedExternal[] => {
    const users = workspace.projects.filter(({ locked }) => locked?.name === packageName);
    const [first] = users;
    if (!first) return [];
    const directory = `${PACKAGES_FOLDER}/${packageName}`;
    // The package's files may be in a folder of `directory` that is named after its collection.
    const top = first.package.root;
    let content: Promise<Content> | undefined;
    const get = (): Promise<Content> => (content ??= obtain(view, supplier, packageName, pin));
    const external = {
      packageName,
      name: first.name,
      directory,
      unpacked: holds(workspace.tree, top, pin),
      users,
      identity: () => pin.sha256,
      fetch: () => get().then(() => undefined),
      unpack: async ({ messages }: { messages: Message[] }) => {
        const pkg = view.lock.packages.get(packageName);
        if (pkg && pin.collection !== layoutOf(pkg).collection && modulesOf(pin).length > 0)
          throw new UserError(
            `for Racket ${view.installed.version}, the package \`${packageName}\` has another \`collection\` field than for other versions, which one graph cannot hold`,
          );
        return unpack(await get(), join(root, directory), posix.relative(directory, top), pin, messages);
      },
    };
    return [external];
  });
}

export async function obtain(view: LockedView, supplier: Supplier, name: string, pin: Pin): Promise<Content> {
  const origin = view.lock.packages.get(name)?.origin ?? 'catalog';
  const written = view.requests.find((request) => request.name === name && request.source)?.source;
  return supplier.obtain(name, pin, origin, written).catch((error: unknown) => {
    const hint = `restore what was locked, or take what is there now with \`plt pkg update ${name}\``;
    throw faultOf(name, view.requestFor(name), error, hint);
  });
}

/** What no lock accounts for. The folder of a package that has moved stays until its successor has arrived. */
export function unlockedFolders({ root, workspace, catalog }: Session): string[] {
  const locked = new Set(workspace.projects.map((project) => project.locked?.name));
  const names = namesIn(join(root, PACKAGES_FOLDER)).filter(
    (name) => !locked.has(name) && !name.endsWith('.tmp'),
  );
  const supplement = !catalog.lock && namesIn(join(root, SUPPLEMENT_FOLDER)).length > 0;
  return [...names.map((name) => `${PACKAGES_FOLDER}/${name}`), ...(supplement ? [SUPPLEMENT_FOLDER] : [])];
}

/** Installers may add files, but every locked one must be as it was. */
function holds(tree: SourceTree, directory: string, { sha256 }: Pin): boolean {
  try {
    const marker = JSON.parse(Buffer.from(tree.read(`${directory}/${UNPACKED_MARKER}`)).toString()) as Marker;
    return (
      marker.sha256 === sha256 &&
      marker.hashes.every(([file, hash]) => tree.hash(`${directory}/${file}`) === hash)
    );
  } catch {
    return false;
  }
}

/** Leaves nothing in `directory` but the package, whose files go in its folder `inner`. */
function unpack(
  content: Content,
  directory: string,
  inner: string,
  { sha256 }: Pin,
  messages: Message[],
): string {
  const staged = temporaryName(directory);
  const files = [...content].filter(([file]) => file !== UNPACKED_MARKER);
  const marker: Marker = {
    sha256,
    hashes: files.sort(([a], [b]) => (a < b ? -1 : 1)).map(([file, { bytes }]) => [file, sha1(bytes)]),
  };
  try {
    writeFolder(content, join(staged, inner));
    writeFileSync(join(staged, inner, UNPACKED_MARKER), JSON.stringify(marker));
    rmSync(directory, { recursive: true, force: true });
    renameOver(staged, directory);
    const pointers = describeLfsPointers(content);
    if (pointers) messages.push(warning(`the package ${pointers}`, 'dependency'));
    return `unpacked ${count(content.size, 'file')}`;
  } finally {
    rmSync(staged, { recursive: true, force: true });
  }
}
