// Racket loads a `.zo` whose source is gone, and Nx leaves stray outputs where they are. So we remove them.
import { rmdirSync, rmSync } from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import { child, namesIn, statIfPresent, type Project, type Workspace } from '@plt/collection-graph';
import { compiledFile, possibleSources } from '@plt/racket-bridge';
import { itemsOf, textOf } from '@plt/sexp';
import { digestFile, RECORDS_FOLDER, recordsFile } from '../../session/state-files.ts';
import { readRecords, type RecordStore } from './records.ts';

export function removeBytecode(records: RecordStore, root: string, file: string): void {
  records.delete(file);
  removeCompiledFiles(root, file);
}

/** Removes a project's bytecode, but for the modules that are `wanted`. Racket's half-written files go too. */
export function pruneProject(
  { root }: Workspace,
  project: Project,
  wanted: (source: string) => boolean,
  { leftovers = false } = {},
): void {
  for (const directory of project.directories) {
    const folder = child(directory, 'compiled');
    const strays = namesIn(join(root, folder)).filter((name) =>
      /\.(zo|dep)$/.test(name)
        ? !possibleSources(`${folder}/${name}`).some((source) => wanted(source) || isVirtual(project, source))
        : leftovers && /^tmp\d+(-\d+)?$/.test(name),
    );
    for (const name of strays) rmSync(join(root, folder, name), { force: true });
    if (strays.length > 0) removeIfEmpty(join(root, folder));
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
    for (const file of files) if (!workspace.ownerOf(file)) removeCompiledFiles(root, file);
    rmSync(join(root, path), { force: true });
  }
}

function removeCompiledFiles(root: string, file: string): void {
  if (file.split('/').includes('..')) return;
  // The `.dep` goes first, so that it never describes bytecode that is not there.
  for (const suffix of ['dep', 'zo'] as const)
    rmSync(join(root, compiledFile(file, suffix)), { force: true });
  if (!statIfPresent(join(root, file))) removeIfEmpty(dirname(join(root, compiledFile(file, 'zo'))));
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

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds something else, or is gone already.
  }
}
