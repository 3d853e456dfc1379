// Nx can only hash files. So what it cannot see (the toolchain, installed modules, an edit that keeps a file's
// size and time) is written, before tasks run, into key files that the targets name as inputs.
import { readTextIfPresent, writeIfChanged } from '@plt/atomic-file';
import { hasPreInstaller, isProse, type Project } from '@plt/collection-graph';
import {
  dataFilesOf,
  LIBRARY,
  externalsOf,
  SETTINGS_FILE,
  type Inputs,
  type Session,
} from '@plt/setup-engine';
import { isAbsolute, join } from '@plt/system';
import { BUILD_ID, sha1 } from '@plt/workspace-files';
import { writeExecutableKey } from './executable-key.ts';
import { archiveKeyFile, compileKeyFile, INSTALLATION_KEY, linkedKeyFile, PLUGIN_KEY } from './key-files.ts';

export async function refreshKeys(session: Session): Promise<void> {
  writeExecutableKey(session);
  writeKeys(session, await session.registerIfInstalled());
}

/** Without Racket, `inputs` is undefined; the keys then match no result, and each task says what is missing. */
function writeKeys(session: Session, inputs: Inputs | undefined): void {
  const { root, options, workspace } = session;
  // Nx puts nx.json in every hash, and the other file of settings must count as much.
  const settings = readTextIfPresent(join(root, SETTINGS_FILE)) ?? '';
  const save = (file: string, key: unknown): unknown =>
    writeIfChanged(join(root, file), `${sha1(settings + JSON.stringify(key))}\n`);
  save(PLUGIN_KEY, [BUILD_ID, options.racket, options.outputs]);
  const catalog = inputs?.installation.catalogHash();
  save(
    INSTALLATION_KEY,
    inputs ? [inputs.toolchain, catalog, editablePackagesInUse(inputs), looseData(inputs)] : 'no Racket',
  );
  for (const external of externalsOf(session))
    save(archiveKeyFile(external.name), [external.identity(), external.fetch ? undefined : catalog]);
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
  const usesLocked = project.compileDependencies.some((name) => session.workspace.project(name)?.locked);
  return [
    [project.name, project.collection, project.package.name, project.modules],
    [...new Set(files)].sort().map((file) => [file, inputs.hash(file)]),
    project.external.map((path) => installedStamp(inputs, path)),
    project.errors.map(({ message }) => message),
    project.opaque || hasPreInstaller(project) || usesLocked ? catalog : undefined,
  ];
}

function installedStamp(inputs: Inputs, path: string): string {
  return inputs.installedStamp(isAbsolute(path) ? path : LIBRARY + path).hash;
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
