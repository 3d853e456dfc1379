// Nx can only hash files. So what it cannot see (the toolchain, installed modules, an edit that keeps a file's
// size and time) is written, before tasks run, into key files that the targets name as inputs.
import { isAbsolute, join } from 'node:path';
import { writeIfChanged } from '@plt/atomic-file';
import { BUILD_ID, hasPreInstaller, isProse, sha1, type Project, type Unit } from '@plt/collection-graph';
import type { Freshness } from '../compile/freshness.ts';
import { LIBRARY, type Inputs } from '../compile/inputs.ts';
import { sharedFilesOf } from '../racket/shared-files.ts';
import type { Session } from '../session.ts';
import {
  archiveKeyFile,
  compileKeyFile,
  INSTALLATION_KEY,
  linkedKeyFile,
  PLUGIN_KEY,
} from '../state-files.ts';

/** Without Racket, `inputs` is undefined; the keys then match no result, and each task says what is missing. */
export function writeKeys(session: Session, inputs: Inputs | undefined): void {
  const { root, options, workspace } = session;
  const save = (file: string, key: unknown): unknown =>
    writeIfChanged(join(root, file), `${sha1(JSON.stringify(key))}\n`);
  save(PLUGIN_KEY, [BUILD_ID, options.racket, options.outputs]);
  const catalog = inputs?.installation.catalogHash();
  save(
    INSTALLATION_KEY,
    inputs ? [inputs.toolchain, catalog, editablePackagesInUse(inputs), looseData(inputs)] : 'no Racket',
  );
  // An archive can require a collection at a version. A locked package has no info files until it is fetched.
  const collections = workspace.projects.flatMap(({ collection, infos }) =>
    collection === undefined
      ? []
      : [
          collection,
          ...infos.map(({ info }) => info.fields.includes('version') && workspace.tree.hash(info.file)),
        ],
  );
  for (const { name, file } of workspace.archives)
    save(archiveKeyFile(name), [workspace.tree.hash(file), collections, catalog]);
  for (const { name } of session.planet.packages)
    save(archiveKeyFile(name), session.planet.packageOf(name)?.sha256);
  for (const { name, linked } of workspace.projects) {
    const hashes = linked.map((file) => [file, workspace.tree.hash(file)]);
    if (linked.length > 0) save(linkedKeyFile(name), hashes);
  }
  for (const unit of workspace.units) {
    const keys = inputs && unit.projects.map((project) => projectKey(session, inputs, project, catalog));
    save(compileKeyFile(unit.name), keys ? [inputs.toolchain, keys] : 'no Racket');
  }
}

function projectKey(
  session: Session,
  inputs: Inputs,
  project: Project,
  catalog: string | undefined,
): unknown {
  const locked = session.planet.packageOf(project.name);
  // A locked package has no files until it is fetched, but its hash stands for them.
  if (locked) return [locked.sha256, catalog];
  const files = [...project.sources, ...project.reached, ...dataFilesOf(inputs, project)];
  return [
    [project.name, project.collection, project.package.name, project.modules],
    [...new Set(files)].sort().map((file) => [file, inputs.hash(file)]),
    project.env.map((name) => [name, inputs.variable(name)]),
    project.external.map((path) => installedStamp(inputs, path)),
    project.errors.map(({ message }) => message),
    project.opaque || hasPreInstaller(project) ? catalog : undefined,
  ];
}

/** The files besides modules that a project's macros may read, for itself or for its dependents. */
function dataFilesOf({ workspace, installation }: Inputs, project: Project): string[] {
  const shared = sharedFilesOf(workspace, project, installation.toolchain).values();
  return [...project.inputs, ...shared, ...(project.archive ? [project.archive.file] : [])];
}

function installedStamp(inputs: Inputs, path: string): string {
  return inputs.installation.stampOf(inputs.resolve(isAbsolute(path) ? path : LIBRARY + path)).hash;
}

/** Files that programs read and that no collection's inputs have. Any test may come to depend on one. */
function looseData(inputs: Inputs): string[] {
  const { workspace } = inputs;
  const used = new Set([...workspace.modules.values()].flatMap(({ runUses }) => runUses));
  return [...used]
    .filter((file) => isProse(file) || !workspace.ownerOf(file))
    .sort()
    .map((file) => inputs.hash(file));
}

/** Packages that the user has linked have no checksum, so the modules in use stand for them. */
function editablePackagesInUse(inputs: Inputs): string[] {
  const { installation, workspace } = inputs;
  if (installation.userLinks.length === 0) return [];
  const unresolved = [...workspace.modules.values()]
    .flatMap(({ links }) => links)
    .flatMap(({ kind, path, to }) => (kind === 'lib' && to === undefined ? path : []));
  return [...new Set(unresolved)].sort().map((path) => installedStamp(inputs, path));
}

/**
 * All of a compiled unit that can change how its dependents compile. It covers the units beneath it, so that a
 * dependent's key needs only the digests of its direct dependencies.
 */
export function digestOf(
  { inputs, stamps }: Freshness,
  unit: Unit,
  digests: ReadonlyMap<Unit, string>,
): string {
  const own = unit.projects.map((project) => {
    const listed = new Set(project.modules);
    const others = [
      ...project.reached.filter((file) => !listed.has(file)),
      ...project.infos.map(({ info }) => info.file).filter((file) => !listed.has(file)),
      ...dataFilesOf(inputs, project),
    ];
    return [
      project.modules.map((file) => stamps.get(file)?.hash),
      others.map((file) => [file, inputs.hash(file)]),
      project.env.map((name) => inputs.variable(name)),
    ];
  });
  return sha1(JSON.stringify([own, unit.dependencies.map((dependency) => digests.get(dependency))]));
}
