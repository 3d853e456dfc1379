import {
  allDependencies,
  isValidVersion,
  parseSource,
  withDependency,
  withoutDependency,
  showPlace,
} from '@plt/catalog-client';
import { isWithin, workspacePath } from '@plt/collection-graph';
import { UserError } from '@plt/user-error';
import { FOLDERS_DEPS_FILE, ownPackages, type DeclaringPackage } from '../session/catalog-packages.ts';
import type { Session } from '../session/session.ts';
import { relock, type Relocked } from './lock.ts';

const NEW_FILE = '#lang info\n';

export interface EditOptions {
  /** The package whose info file is edited. Default: the one around `cwd`, or the only one. */
  package?: string;
  cwd: string;
}

export interface AddOptions extends EditOptions {
  /** Adds to `build-deps`, and not to `deps`. */
  build?: boolean;
  /** The oldest version that will do. */
  version?: string;
}

export async function addDependencies(
  session: Session,
  sources: string[],
  options: AddOptions,
): Promise<Relocked> {
  const { version, build } = options;
  if (version !== undefined && !isValidVersion(version))
    throw new UserError(`\`${version}\` is not a version as Racket writes them`, {
      hint: 'write one such as 1.2',
    });
  const pkg = chosenPackage(session, options);
  const [field, declared] = build ? ['build-deps', pkg.buildDeps] : ['deps', pkg.deps];
  return edit(session, pkg, [...new Set(sources)], (text, source) => {
    const { kind, name } = parseSource(source);
    if (name === undefined) throw new UserError(`${showPlace(source)} does not end in a package's name`);
    if (kind === 'name' && version === undefined && declared.some((each) => each.name === name)) return text;
    return withDependency(without(text, { ...pkg, implies: [] }, name), pkg.infoFile, field, {
      source,
      version,
    });
  });
}

export async function removeDependencies(
  session: Session,
  names: string[],
  options: EditOptions,
): Promise<Relocked> {
  const pkg = chosenPackage(session, options);
  return edit(session, pkg, [...new Set(names)], (text, name) => {
    const changed = without(text, pkg, name);
    if (changed !== text) return changed;
    const isDeclared = allDependencies(pkg).some((each) => each.name === name);
    throw new UserError(
      `\`${name}\` is ${isDeclared ? 'not written out' : 'not'} in \`deps\` or \`build-deps\``,
      {
        location: { file: pkg.infoFile },
        hint: isDeclared ? 'make the change by hand' : `\`plt pkg tree ${name}\` shows what depends on it`,
      },
    );
  });
}

async function edit(
  session: Session,
  { infoFile: file }: DeclaringPackage,
  words: string[],
  change: (text: string, word: string) => string,
): Promise<Relocked> {
  const { tree } = session.workspace;
  const text = tree.has(file) ? Buffer.from(tree.read(file)).toString() : NEW_FILE;
  const edited = words.reduce(change, text);
  return relock(session, { edits: new Map(edited === text ? [] : [[file, edited]]) });
}

function without(
  text: string,
  { infoFile, deps, buildDeps, implies }: DeclaringPackage,
  name: string,
): string {
  const fields = {
    deps: deps.map((each) => each.name),
    'build-deps': buildDeps.map((each) => each.name),
    implies,
  };
  return Object.entries(fields)
    .filter(([, names]) => names.includes(name))
    .reduce((edited, [field]) => withoutDependency(edited, infoFile, field, name), text);
}

function chosenPackage(
  { root, workspace, env }: Session,
  { package: name, cwd }: EditOptions,
): DeclaringPackage {
  const here = workspacePath(root, cwd);
  const isForFolders =
    name === undefined ? workspace.ownerOf(here)?.kind === 'plain' : name === FOLDERS_DEPS_FILE;
  const isNew = isForFolders && !workspace.tree.has(FOLDERS_DEPS_FILE);
  const own = ownPackages(workspace, env, {
    edits: new Map(isNew ? [[FOLDERS_DEPS_FILE, NEW_FILE]] : []),
  }).filter(
    ({ infoFile }) =>
      !workspace.ownerOf(infoFile)?.archive && (infoFile === FOLDERS_DEPS_FILE) === isForFolders,
  );
  const around = own.filter((pkg) => isWithin(here, pkg.root)).sort((a, b) => b.root.length - a.root.length);
  const chosen =
    name === undefined
      ? (around[0] ?? (own.length === 1 ? own[0] : undefined))
      : own.find((pkg) => pkg.name === name);
  if (chosen) return chosen;
  if (own.length === 0)
    throw new UserError('the workspace has no info file to hold dependencies', {
      hint: 'make an info.rkt with the line `#lang info`, in the package or the collection; or run this in a plain folder',
    });
  throw new UserError(
    name === undefined ? 'the workspace has several packages' : `the workspace has no package \`${name}\``,
    {
      hint: `name one with --package: ${own.map((pkg) => pkg.name).join(', ')}`,
    },
  );
}
