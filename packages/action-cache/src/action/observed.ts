// Turns what a run was seen to use into inputs.
import type { Observation } from '@plt/racket-bridge';
import { basename, dirname, isAbsolute, resolve } from '@plt/system';
import { below, isWithin, STATE_FOLDER, workspacePath } from '@plt/workspace-files';
import { LIBRARY } from '@plt/workspace-session';
import { nameOf, type Input, type InputTable } from './input.ts';
import type { Origins } from './origins.ts';
import { isBytecode } from './outputs.ts';
import type { CurrentInputs } from './current-inputs.ts';
import { timeOrderOf } from './time-order.ts';
import { tracedVariables } from './variables.ts';

type Read = Observation['paths'][number];

/** `get-preference` asks for its time only to learn whether to read it again. */
const PREFERENCES = 'racket-prefs.rktd';

/** The key by which `Inputs` resolves an import. */
export function importKey(root: string, { kind, path }: { kind: 'lib' | 'file'; path: string }): string {
  return kind === 'lib' ? LIBRARY + path : workspacePath(root, path);
}

/** Another process or place that no tracer has followed could have run any `test` or `main` submodule. */
export const mayLoadUnseen = ({ effects }: Observation): boolean =>
  effects.some((effect) => effect === 'subprocess' || effect === 'place' || effect === 'unwatched');

/** Paths have the values that the run saw. The rest cannot change while it runs. */
export function observedInputs(
  current: CurrentInputs,
  seen: Observation,
  origins: Origins,
  bySubmodule?: string,
): InputTable {
  const { paths, variables, effects } = seen;
  const search = searchOfPath(current, seen);
  const reads = paths.filter((read) => !search.misses.has(read));
  return {
    ...pathInputs(current, seen, origins, reads),
    ...timeOrderOf(current, seen, origins, builtTimes(current, seen)),
    ...current.tableOf([
      ...origins.ties,
      ...search.inputs,
      ...moduleInputs(current, seen, bySubmodule),
      ...collectionInputs(current, seen),
      ...tracedVariables(current, seen),
      ...variables.map((subject): Input => ({ kind: 'variable', subject })),
      ...(effects.includes('variable-names') ? [{ kind: 'environment', subject: 'names' } as const] : []),
    ]),
  };
}

/** These times are the build's own doing, and Racket compares them to choose between a source and its bytecode. */
function builtTimes(
  { places, checkout }: CurrentInputs,
  { paths, traced }: Observation,
): (path: string) => boolean {
  const timed = new Set(
    [...paths.filter(({ kind }) => kind === 'time'), ...(traced?.times ?? [])].map(({ path }) => path),
  );
  return (path) =>
    places.isRackets(path) ||
    isBytecode(path) ||
    isWithin(workspacePath(checkout.root, path), STATE_FOLDER) ||
    checkout.racket.bytecodeOf(path).some((each) => timed.has(each));
}

export function pathInputs(
  current: CurrentInputs,
  seen: Observation,
  origins: Origins,
  reads: Read[],
): InputTable {
  const { places, checkout } = current;
  const own = new Set(seen.own);
  const isBuilt = builtTimes(current, seen);
  // Other programs have other ways to make up a name.
  const mayBeRandom = (path: string): boolean => seen.traced !== undefined || places.hasRandomName(path);
  const isNoise = ({ kind, path, value }: Read): boolean =>
    (kind === 'kind' || kind === 'link') &&
    // Making a path complete walks through the folders above it.
    (places.isAbovePlace(path) ||
      // A temporary file is made under a name that is free.
      (places.isTemporary(path) &&
        (own.has(path) || own.has(checkout.disk.realPath(path))
          ? value === '' && mayBeRandom(path)
          : value === 'folder' && !places.isTemporary(dirname(path)))));
  // Nobody who can run the work lacks the use of their own home and temporary folders.
  const isUsersOwn = ({ kind, path, value }: Read): boolean =>
    (kind === 'mode' || (kind === 'kind' && value === 'folder')) &&
    ['//home', '//HOME', '//TMPDIR', '//temp-dir'].some((place) => places.pathOf(place) === path);

  const table: InputTable = {};
  for (const read of reads.filter((each) => !isNoise(each) && !isUsersOwn(each))) {
    const { path } = read;
    const asContent = read.kind === 'time' && (isBuilt(path) || basename(path) === PREFERENCES);
    const { kind, value } = asContent
      ? { kind: 'file' as const, value: checkout.disk.valueOf('file', path) }
      : read;
    // A search for a collection goes through every installed package. `collectionInputs` stands for its misses.
    if (kind === 'kind' && value !== 'file' && places.isRackets(path)) continue;
    for (const subject of origins.subjectsOf(path, value !== '')) table[nameOf({ kind, subject })] ??= value;
  }
  return table;
}

/** A search starts in Racket's own collections, and only one that finds nothing there goes on to the others. */
function collectionInputs({ checkout }: CurrentInputs, { paths }: Observation): Input[] {
  const { collects } = checkout.racket.folders;
  return paths
    .filter(({ kind, path, value }) => kind === 'kind' && value === '' && isWithin(path, collects))
    .map(({ path }) => ({ kind: 'collection', subject: below(collects, path).split('/')[0] ?? '' }));
}

/** What Racket's own modules import is part of the toolchain. */
function moduleInputs(
  { checkout: { root, racket }, places }: CurrentInputs,
  { modules, testOrMain }: Observation,
  bySubmodule: string | undefined,
): Input[] {
  const inputs = (kind: 'module' | 'import', keys: string[]): Input[] =>
    keys.map((key) => ({ kind, subject: places.inRacket(key) ?? key }));
  const keys = modules
    .filter(({ path, byName }) => byName || !isWithin(path, racket.folders.collects))
    .map((module) => importKey(root, module));
  // Nothing says which submodules an installed module imports.
  const throughInstalled = keys.flatMap((key) => racket.workspaceImportsOf(key));
  if (bySubmodule === undefined) return inputs('module', [...keys, ...throughInstalled]);
  const run = testOrMain
    .map((path) => workspacePath(root, path))
    .filter((key) => !isAbsolute(key) && racket.resolve(key) !== bySubmodule);
  return [...inputs('import', keys), ...inputs('module', [...run, ...throughInstalled])];
}

/** Each shell and package manager has a PATH of its own, so a search of it counts by what it finds. Any program may search. */
function searchOfPath(
  current: CurrentInputs,
  { paths, searchedPath, traced }: Observation,
): { inputs: Input[]; misses: Set<Read> } {
  const isByProgram = traced?.code === 'program';
  const given = searchedPath || isByProgram ? current.searchPath : [];
  if (!given.every((folder) => isAbsolute(folder)))
    return { inputs: [{ kind: 'variable', subject: 'PATH' }], misses: new Set() };
  const folders = new Set(given.map((folder) => resolve(folder)));
  const tries = paths.filter(
    ({ kind, path }) => (kind === 'kind' || isByProgram) && folders.has(dirname(path)),
  );
  return {
    inputs: tries.map(({ path }) => ({ kind: 'program', subject: basename(path) })),
    misses: new Set(tries.filter(({ path, value }) => value === '' && !current.places.isSystem(path))),
  };
}
