// Has Racket embed a program and gather its folder.
import { readFileSync } from 'node:fs';
import type { CurrentInputs } from '@plt/action-cache';
import { writeAtomically } from '@plt/atomic-file';
import {
  ADDON_FOLDER,
  askRacket,
  parseObservation,
  type Environment,
  type Observation,
} from '@plt/racket-bridge';
import {
  boolean,
  hashTable,
  itemsOf,
  list,
  readAll,
  string,
  symbol,
  textOf,
  write,
  type Datum,
} from '@plt/sexp';
import { dirname, isAbsolute, join, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { compareText, isWithin, STATE_FOLDER, workspacePath } from '@plt/workspace-files';
import { linkedPackage, type Session } from '@plt/workspace-session';
import { readFolder, type Folder } from './folder.ts';
import { LANGUAGES_FIELD, MODULES_FIELD, type Language, type NamedModule, type Program } from './program.ts';
import { shippedFor } from './runtime-files.ts';
import { Scratch } from './scratch.ts';

export interface Assembled {
  folder: Folder;
  observation: Observation;
  /** All that are in the executable. */
  modules: Observation['modules'];
  /** The workspace's files and folders that `define-runtime-path` names. */
  runtimePaths: string[];
}

export interface Setting {
  session: Session;
  current: CurrentInputs;
  compiledRoots: string[];
}

export async function assemble(setting: Setting, program: Program): Promise<Assembled> {
  const scratch = new Scratch(setting.session.root);
  try {
    return await assembleIn(scratch, setting, program);
  } finally {
    scratch.remove();
  }
}

async function assembleIn(scratch: Scratch, setting: Setting, program: Program): Promise<Assembled> {
  const { session, current } = setting;
  const { launcher, start, named, languages } = program;
  const env = { ...current.env, PLTADDONDIR: join(scratch.alias, ADDON_FOLDER), PWD: undefined };
  const [embedding, executable, embedded, runtime] = await run(session, scratch, env, 'embed', [
    string(join(scratch.made, launcher.name)),
    boolean(launcher.gui),
    list(start.flags.map(string)),
    list([...new Set(start.libraries)].map(libraryPath)),
    inOrder(named.map(moduleRequest)),
    inOrder(languages.map(languageRequest)),
    list(scratch.compiledRoots(setting.compiledRoots).map(string)),
  ]);

  const runtimePaths = (itemsOf(runtime) ?? []).map((path) => resolve(scratch.real(textOf(path) ?? '')));
  const ownPaths = checkedPaths(setting, runtimePaths);
  const shipped = ownPaths.map((path) => shippedFor(session, path));
  const files = [...new Set(shipped.flatMap((each) => each.files))];
  const reads = files.map((file) => ({
    kind: 'file' as const,
    path: join(session.root, file),
    value: current.checkout.disk.valueOf('file', file),
  }));
  scratch.narrowTo({ folders: shipped.flatMap(({ folders }) => folders), files });
  // The distributor keeps the layout within a package or an add-on folder, and fails on a package's own folder. So it
  // gets an add-on folder that holds the whole workspace, and a table without the workspace's packages.
  const addon = dirname(scratch.alias);
  const table = `${(await session.toolchain()).installationName}/pkgs/pkgs.rktd`;
  writeAtomically(
    join(addon, table),
    write(distributorsPackages(join(session.root, ADDON_FOLDER, table), scratch)),
  );
  const top = join(scratch.folder, 'folder');
  const request = [string(textOf(executable) ?? ''), string(top)];
  const [distributing] = await run(session, scratch, { ...env, PLTADDONDIR: addon }, 'distribute', request);

  const modules = (itemsOf(embedded) ?? []).map((entry) => {
    const [file = '', library] = (itemsOf(entry) ?? []).map(textOf);
    return {
      kind: library ? ('lib' as const) : ('file' as const),
      path: library ?? scratch.real(file),
      byName: false,
    };
  });
  // What the distributor has read under the alias were our copies.
  const observation = merged([
    relocated(parseObservation(embedding), scratch, (path) => scratch.real(path)),
    relocated(parseObservation(distributing), scratch, (path) => path),
  ]);
  observation.paths = [...observation.paths, ...reads];
  observation.modules.push(...modules);
  // An installed library's run-time folder has its bytecode, and the workspace's root a second copy of locked files.
  const wantsBytecode = runtimePaths.some((path) => path.split(/[/\\]/).includes('compiled'));
  const folder = readFolder(top, (name) => name !== STATE_FOLDER && (wantsBytecode || name !== 'compiled'));
  return { folder, observation, modules, runtimePaths: ownPaths };
}

const libraryPath = (path: string): Datum => list([symbol('lib'), string(path)]);

/** The executable does not depend on the order in which the info files name things. */
const inOrder = (requests: Datum[]): Datum =>
  list(requests.toSorted((a, b) => compareText(write(a), write(b))));

function moduleRequest({ path, submodule, info }: NamedModule): Datum {
  const whole = libraryPath(path);
  const reason = `\`${MODULES_FIELD}\` names the submodule \`${submodule.join(' ')}\` of ${path}, which does not exist`;
  return list([
    submodule.length > 0 ? list([symbol('submod'), whole, ...submodule.map(symbol)]) : whole,
    string(info.error(MODULES_FIELD, reason).message),
  ]);
}

function languageRequest({ text, info }: Language): Datum {
  const reason = `\`${LANGUAGES_FIELD}\` names \`#lang ${text}\`, which cannot be loaded`;
  return list([string(text), string(info.error(LANGUAGES_FIELD, reason).message)]);
}

async function run(
  session: Session,
  scratch: Scratch,
  env: Environment,
  program: 'embed' | 'distribute',
  request: Datum[],
): Promise<Datum[]> {
  const toolchain = await session.toolchain();
  const args = await session.programs.argumentsFor(toolchain, `exe/${program}`);
  const start = { executable: toolchain.executable, args, cwd: scratch.folder, env };
  const { reply, output, failure } = await askRacket(start, [program, ...request]);
  if (reply) return reply;
  throw new UserError((output.trim() || failure).replaceAll(`${scratch.alias}/`, ''));
}

/**
 * The user's packages, which are those with absolute paths. The folder of locked packages counts as one more, so that
 * its hidden name is not shipped: some uploads skip hidden folders.
 */
function distributorsPackages(file: string, { alias }: Scratch): Datum {
  const [table] = readAll(readFileSync(file, 'utf8'), file);
  const isOutside = ([, entry]: [Datum, Datum]): boolean =>
    entry.type === 'prefab' && isAbsolute(textOf(itemsOf(entry.fields[0])?.[1]) ?? '');
  return hashTable('hash', [
    ...(table?.type === 'hash' ? table.entries.filter(isOutside) : []),
    [string(STATE_FOLDER), linkedPackage(join(alias, STATE_FOLDER), undefined)],
  ]);
}

/** Those that are in the workspace, from its root. */
function checkedPaths({ session, current }: Setting, absolute: string[]): string[] {
  const paths = absolute.map((path) => workspacePath(session.root, path));
  const absent = paths.find((path) => current.checkout.disk.valueOf('kind', path) === '');
  if (absent === undefined) return paths.filter((path) => !isAbsolute(path));
  throw new UserError(`\`define-runtime-path\` names ${absent}, which does not exist`, {
    hint: 'a file that the program makes for itself belongs outside its folder',
  });
}

/** Without the paths that are left in the scratch folder. */
function relocated(seen: Observation, scratch: Scratch, real: (path: string) => string): Observation {
  const isKept = (path: string): boolean =>
    !isWithin(path, scratch.folder) && !isWithin(scratch.folder, path);
  const entries = <Entry extends { path: string }>(all: Entry[]): Entry[] =>
    all.map((each) => ({ ...each, path: real(each.path) })).filter(({ path }) => isKept(path));
  const paths = (all: string[]): string[] => all.map(real).filter(isKept);
  return {
    ...seen,
    paths: entries(seen.paths),
    found: entries(seen.found),
    modules: entries(seen.modules),
    written: paths(seen.written),
    own: paths(seen.own),
  };
}

function merged([first, second]: [Observation, Observation]): Observation {
  return {
    ...first,
    paths: [...first.paths, ...second.paths],
    variables: [...first.variables, ...second.variables],
    effects: [...first.effects, ...second.effects],
  };
}
