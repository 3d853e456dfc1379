import { existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { inspectArchive } from '../archive/inspect.ts';
import { downloadArchive } from '../archive/obtain.ts';
import { runsOn, tooNewError } from '../compatibility.ts';
import type { PackageSpec } from '../package-spec.ts';
import { checkName, checkPackage, packageId, type PackageVersion, sameVersion } from '../package-version.ts';
import type { PlanetRequest } from '../request.ts';
import { PackageNotFoundError } from '../source/download.ts';
import { type InstallOptions, withInstallation } from './installation.ts';
import { currentCacheContents } from './installed.ts';
import type { PlacedPackage } from './link-table.ts';
import type { Repository } from './repository.ts';

export interface ResolveOptions extends InstallOptions {
  /** The file that makes the request. It keeps getting the same version until `unlinkAll`. */
  from?: string;
}

/** The package that satisfies a request, which is installed first if nothing local does. */
export async function resolvePackage(
  repository: Repository,
  spec: PackageSpec,
  options: ResolveOptions,
): Promise<PlacedPackage> {
  checkName(spec);
  const module = options.from === undefined ? undefined : resolve(options.from);
  return withInstallation(repository, options, (installation) => installation.resolve(spec, module));
}

/** The file that a request names, whether or not its package has it. */
export async function resolvePlanetPath(
  repository: Repository,
  request: PlanetRequest,
  options: ResolveOptions,
): Promise<string> {
  const file = join((await resolvePackage(repository, request, options)).directory, request.path);
  const older = file.replace(/\.rkt$/, '.ss');
  return !existsSync(file) && existsSync(older) ? older : file;
}

/** Installs the source's newest match, whatever is local. Undefined if the source has none. */
export function downloadInstallPackage(
  repository: Repository,
  spec: PackageSpec,
  options: InstallOptions,
): Promise<PlacedPackage | undefined> {
  return withInstallation(repository, options, async (installation) => {
    const archive = await downloadArchive(spec, installation.obtaining).catch((error: unknown) => {
      if (!(error instanceof PackageNotFoundError)) throw error;
    });
    return archive ? installation.install(archive) : undefined;
  });
}

/** Installs a local archive as though a server had sent it. The file's name is the package's. */
export async function injectArchive(
  repository: Repository,
  file: string,
  as: Omit<PackageVersion, 'name'>,
  options: InstallOptions,
): Promise<PlacedPackage> {
  const pkg = { ...as, name: basename(file) };
  checkPackage(pkg);
  return withInstallation(repository, options, async (installation) => {
    if (currentCacheContents(repository).some((other) => sameVersion(other, pkg))) {
      throw new UserError(`${packageId(pkg)} is installed already`, {
        hint: `first run \`plt planet remove ${pkg.owner} ${pkg.name} ${pkg.major} ${pkg.minor}\``,
      });
    }
    const facts = await inspectArchive(pkg, file, installation.obtaining.requestsIn);
    if (!runsOn(facts.compatibility, repository.racketVersion)) {
      throw tooNewError({ ...pkg, ...facts.compatibility }, repository.racketVersion);
    }
    return installation.install({ pkg, facts, content: readFileSync(file) });
  });
}
