// Racket loads a `.zo` whose source is gone, and Nx leaves stray outputs where they are. So we remove them.
import { rmdirSync, rmSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { child, namesIn, statIfPresent, type Project, type Workspace } from '@plt/collection-graph';
import { compiledFile, possibleSources } from '@plt/racket-bridge';
import { itemsOf, textOf } from '@plt/sexp';
import { errorCode } from '@plt/user-error';
import { digestFile, RECORDS_FOLDER, recordsFile } from '../../session/state-files.ts';
import type { Freshness } from './freshness.ts';
import type { Placement } from './placement.ts';
import { readRecords } from './records.ts';

/** Racket's temporary files, whose names differ by version, and ours. */
const HALF_WRITTEN = /^(rkt)?tmp\d+(-\d+)?$|racket-file\.rkt-[\d-]+_\d+$|^\..*\.tmp$/;

/** From under every root, since Racket would fall back on a later one. */
export function removeBytecode({ records, inputs, placement }: Freshness, file: string): void {
  records.delete(file);
  for (const root of placement.roots)
    removeCompiledFiles(inputs.workspace.root, file, (suffix) => placement.fileOf(file, suffix, root));
}

/** Removes a project's bytecode, but for the modules that are `wanted`. Racket's half-written files go too. */
export function pruneProject(
  { root }: Workspace,
  project: Project,
  wanted: (source: string) => boolean,
  { leftovers = false, placement }: { leftovers?: boolean; placement?: Placement } = {},
): void {
  for (const directory of project.directories) {
    const beside = child(directory, 'compiled');
    const folder = resolve(root, placement?.folderOf(directory) ?? beside);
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
export function pruneDeletedProjects(workspace: Workspace): void {
  const { root, projects, units } = workspace;
  const current = new Set([
    ...projects.map(({ name }) => recordsFile(name)),
    ...units.map(({ name }) => digestFile(name)),
  ]);
  for (const name of namesIn(join(root, RECORDS_FOLDER))) {
    const path = `${RECORDS_FOLDER}/${name}`;
    if (current.has(path) || name.endsWith('.tmp')) continue;
    const files = name.endsWith('.json') ? Object.keys(readRecords(join(root, path))) : [];
    for (const file of files)
      if (!workspace.ownerOf(file)) removeCompiledFiles(root, file, (suffix) => compiledFile(file, suffix));
    rmSync(join(root, path), { force: true });
  }
}

function removeCompiledFiles(root: string, file: string, pathOf: (suffix: 'zo' | 'dep') => string): void {
  if (file.split('/').includes('..')) return;
  // The `.dep` goes first, so that it never describes bytecode that is not there.
  for (const suffix of ['dep', 'zo'] as const) remove(resolve(root, pathOf(suffix)));
  if (!statIfPresent(join(root, file))) removeIfEmpty(dirname(resolve(root, pathOf('zo'))));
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
    rmSync(file, { force: true, recursive: true });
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
