import {
  allDependencies,
  editBytes,
  isSsh,
  isValidVersion,
  parseSource,
  withDependency,
  withMovedDependency,
  withoutDependency,
  withoutSecrets,
  showPlace,
} from '@plt/catalog-client';
import { UserError } from '@plt/user-error';
import { isWithin, workspacePath } from '@plt/workspace-files';
import { type DeclaringPackage, FOLDERS_DEPS_FILE, listNames, type Session } from '@plt/workspace-session';
import { relock, type Relocked } from './lock.ts';
import { declaringPackages } from './refuse.ts';

const NEW_FILE = Buffer.from('#lang info\n');

export interface EditOptions {
  /** The package whose info file is edited. Default: the one around `cwd`, or the only one. */
  package?: string;
  /** Edits the workspace's tools, which are in no package's info file. */
  dev?: boolean;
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
  const { version, build, dev } = options;
  const { warn } = session.events;
  if (version !== undefined && !isValidVersion(version))
    throw new UserError(`\`${version}\` is not a version as Racket writes them`, {
      hint: 'write one such as 1.2',
    });
  const pkg = chosenPackage(session, options);
  const [field, other] = build || dev ? (['build-deps', 'deps'] as const) : (['deps', 'build-deps'] as const);
  const listed = { deps: pkg.deps, 'build-deps': pkg.buildDeps };
  return edit(session, pkg, [...new Set(sources)], (text, source) => {
    const { kind, name } = parseSource(source);
    if (name === undefined) throw new UserError(`${showPlace(source)} does not end in a package's name`);
    if (withoutSecrets(source) !== source)
      warn(
        `the source of \`${name}\` has a password or a token, which is about to be written into ${pkg.infoFile}\n  hint: before you commit that file, move the secret to git's credential helper, or to a catalog in PLT_CATALOGS`,
      );
    if (isSsh(source) && pkg.infoFile !== FOLDERS_DEPS_FILE)
      warn(`\`raco pkg\` has no SSH sources, so it will not be able to install \`${pkg.name}\``);
    const isIn = (each: typeof field): boolean => listed[each].some((dependency) => dependency.name === name);
    if (kind === 'name' && version === undefined && isIn(field)) return text;
    // What plain folders need stays theirs when it becomes a tool too.
    const isMoved = isIn(other) && !isIn(field) && pkg.infoFile !== FOLDERS_DEPS_FILE;
    const moved = isMoved ? withMovedDependency(text, pkg.infoFile, other, field, name) : text;
    return withDependency(moved, pkg.infoFile, field, { source, version });
  });
}

export async function removeDependencies(
  session: Session,
  names: string[],
  options: EditOptions,
): Promise<Relocked> {
  const pkg = chosenPackage(session, options);
  return edit(session, pkg, [...new Set(names)], (text, name) => {
    const changed = without(text, options.dev ? { ...pkg, deps: [] } : pkg, name);
    if (changed !== text) return changed;
    const declared = (options.dev ? pkg.buildDeps : allDependencies(pkg)).map((each) => each.name);
    const isDeclared = declared.includes(name);
    const isTool = session.catalog.packages.some((each) => each.name === name && each.isTool);
    const elsewhere =
      isTool && !options.dev
        ? 'to remove a tool, add --dev'
        : `${declared.length > 0 ? `they have ${listNames(declared, name)}; ` : ''}\`plt pkg tree ${name}\` shows what depends on it`;
    throw new UserError(
      `\`${name}\` is ${isDeclared ? 'not written out' : 'not'} in \`deps\` or \`build-deps\``,
      {
        location: { file: pkg.infoFile },
        hint: isDeclared ? 'make the change by hand' : elsewhere,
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
  const bytes = tree.has(file) ? tree.read(file) : NEW_FILE;
  const edited = editBytes(bytes, (text) => words.reduce(change, text));
  return relock(session, { edits: new Map(edited.equals(bytes) ? [] : [[file, edited]]) });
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

function chosenPackage(session: Session, { package: given, dev, cwd }: EditOptions): DeclaringPackage {
  const { root, workspace } = session;
  const name = dev ? FOLDERS_DEPS_FILE : given;
  const here = workspacePath(root, cwd);
  const isForFolders =
    name === undefined ? workspace.ownerOf(here)?.kind === 'plain' : name === FOLDERS_DEPS_FILE;
  const isNew = isForFolders && !workspace.tree.has(FOLDERS_DEPS_FILE);
  const own = declaringPackages(session, new Map(isNew ? [[FOLDERS_DEPS_FILE, NEW_FILE]] : [])).filter(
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
