import {
  currentCacheContents,
  erasePackage,
  injectArchive,
  type InstallOptions,
  LOCK_FILE,
  packageId,
  type PlacedPackage,
  readLock,
  removePackage,
  resolvePackage,
  unlinkAll,
} from '@plt/planet-client';
import { basename } from '@plt/system';
import { type PackageWords, specOf, versionOf } from './package-words.ts';
import { openWorkspace, type PlanetWorkspace } from './workspace.ts';

export async function install(words: PackageWords): Promise<void> {
  const spec = specOf(words);
  const workspace = await openWorkspace();
  await reportInstallation(workspace, (options) => resolvePackage(workspace.repository, spec, options));
}

export async function inject([owner, file, major, minor]: PackageWords): Promise<void> {
  const pkg = versionOf([owner, basename(file), major, minor]);
  const workspace = await openWorkspace();
  await reportInstallation(workspace, (options) => injectArchive(workspace.repository, file, pkg, options));
}

export async function remove(words: PackageWords, { erase }: { erase?: boolean }): Promise<void> {
  const pkg = versionOf(words);
  await (erase ? erasePackage : removePackage)((await openWorkspace()).repository, pkg);
  console.log(`${erase ? 'Erased' : 'Removed'} ${packageId(pkg)}`);
}

export async function clearLinks(): Promise<void> {
  const { repository, root } = await openWorkspace();
  unlinkAll(repository);
  console.log('Cleared the linkage table');
  if (readLock(root))
    console.log(`${LOCK_FILE} stays as it is; \`plt planet lock --update\` upgrades what it holds`);
}

async function reportInstallation(
  { env, requestsIn, compilePackage, repository }: PlanetWorkspace,
  run: (options: InstallOptions) => Promise<PlacedPackage>,
): Promise<void> {
  const added: string[] = [];
  const pkg = await run({
    env,
    requestsIn,
    compile: compilePackage,
    onInstalled: (it) => added.push(packageId(it)),
  });
  for (const id of added) console.log(`Installed ${id}`);
  if (added.length === 0) console.log(`Nothing to install: ${packageId(pkg)} is there already`);
  for (const each of currentCacheContents(repository)) {
    if (!each.hidden || !added.includes(packageId(each))) continue;
    console.error(
      `warning: Racket will not load ${packageId(each)} while ${LOCK_FILE} has a package of that name`,
    );
  }
}
