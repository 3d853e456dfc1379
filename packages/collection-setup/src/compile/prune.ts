// Racket loads a `.zo` whose source is gone, and Nx leaves stray outputs where they are. So we remove them.
import { lstatSync, rmdirSync, rmSync } from 'node:fs';
import { posix } from 'node:path';
import type { Project, Workspace } from '@plt/collection-graph';
import { possibleSources } from '@plt/racket-bridge';
import { itemsOf, textOf } from '@plt/sexp';
import { basename, dirname, join, resolve } from '@plt/system';
import { errorCode } from '@plt/user-error';
import { child, namesIn, statIfPresent } from '@plt/workspace-files';
import { digestFile, RECORDS_FOLDER, recordsFile } from '@plt/workspace-session';
import type { Freshness } from './freshness.ts';
import type { Placement } from './placement.ts';
import { readRecords } from './records.ts';

/** Racket's temporary files, whose names differ by version, and ours. */
const HALF_WRITTEN = /^(rkt)?tmp\d+(-\d+)?$|racket-file\.rkt-[\d-]+_\d+$|^\..*\.tmp$/;

export function removeBytecode({ records, inputs, placement }: Freshness, file: string): void {
  records.delete(file);
  removeCompiledFiles(inputs.workspace.root, placement, file);
}

/** Removes a project's bytecode, but for the modules that are `wanted`. Racket's half-written files go too. */
export function pruneProject(
  { root }: Workspace,
  project: Project,
  placement: Placement,
  wanted: (source: string) => boolean,
  { leftovers = false } = {},
): void {
  const places = project.directories.flatMap((directory) =>
    placement.writtenRoots.map(
      (each) => [directory, resolve(root, placement.folderOf(directory, each))] as const,
    ),
  );
  for (const [directory, folder] of places) {
    const beside = child(directory, 'compiled');
    const strays = namesIn(folder).filter((name) =>
      /\.(zo|dep)$/.test(name)
        ? !possibleSources(`${beside}/${name}`).some((source) => wanted(source) || isVirtual(project, source))
        : leftovers && HALF_WRITTEN.test(name),
    );
    for (const name of strays) remove(join(folder, name));
    if (strays.length > 0) removeIfEmpty(folder);
  }
}

/** Removes the outputs of projects that no longer exist. */
export function pruneDeletedProjects(workspace: Workspace, placement: Placement): void {
  const { root, projects, units } = workspace;
  const current = new Set([
    ...projects.map(({ name }) => recordsFile(name)),
    ...units.map(({ name }) => digestFile(name)),
  ]);
  for (const name of namesIn(join(root, RECORDS_FOLDER))) {
    const path = `${RECORDS_FOLDER}/${name}`;
    if (current.has(path) || name.endsWith('.tmp')) continue;
    const files = name.endsWith('.json') ? Object.keys(readRecords(join(root, path))) : [];
    for (const file of files) if (!workspace.ownerOf(file)) removeCompiledFiles(root, placement, file);
    rmSync(join(root, path), { force: true });
  }
}

/** From under every root, since Racket would fall back on a later one. */
function removeCompiledFiles(root: string, placement: Placement, file: string): void {
  if (file.split('/').includes('..')) return;
  for (const each of placement.roots) {
    const pathOf = (suffix: 'zo' | 'dep'): string => resolve(root, placement.fileOf(file, suffix, each));
    // The `.dep` goes first, so that it never describes bytecode that is not there.
    for (const suffix of ['dep', 'zo'] as const) remove(pathOf(suffix));
    if (!statIfPresent(join(root, file))) removeIfEmpty(dirname(pathOf('zo')));
  }
}

/** A collection can ship bytecode without its source, if its info file says so. */
function isVirtual({ infos }: Project, source: string): boolean {
  return infos.some(({ info, directory }) => {
    const assumed = info.fields.includes('assume-virtual-sources') && info.get('assume-virtual-sources');
    if (assumed && !(assumed.type === 'boolean' && !assumed.value))
      return source.startsWith(child(directory, ''));
    const listed = info.fields.includes('virtual-sources')
      ? (itemsOf(info.get('virtual-sources')) ?? [])
      : [];
    return posix.dirname(source) === directory && listed.some((name) => textOf(name) === basename(source));
  });
}

/** Where no bytecode can be, as under too long a name, it is for the compiler to fail that one module. */
function remove(file: string): void {
  try {
    // `rmSync` is slow to find that there is nothing.
    if (lstatSync(file, { throwIfNoEntry: false })) rmSync(file, { force: true, recursive: true });
  } catch (error) {
    if (!['ENAMETOOLONG', 'ENOTDIR'].includes(errorCode(error) ?? '')) throw error;
  }
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds something else, or is gone already.
  }
}
