import type { PlanetPackages } from '@plt/collection-graph';
import {
  exposeLock,
  formatRequest,
  lockedDirectory,
  lockedPackageFor,
  packageId,
  parsePlanetRequest,
  planetDirectory,
  readLock,
  type Lock,
  type LockedPackage,
  type PackageVersion,
  type PlanetRequest,
} from '@plt/planet-client';
import { ADDON_FOLDER, type Toolchain } from '@plt/racket-bridge';
import { list, readAll } from '@plt/sexp';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { child } from '@plt/workspace-files';

/** Nx keeps `:` for targets, so `owner/pkg.plt:1:0` becomes `planet/owner/pkg-1.0`. */
function projectName({ owner, name, major, minor }: LockedPackage): string {
  return `planet/${owner}/${name.replace(/\.plt$/, '')}-${major}.${minor}`;
}

export function parseRequest(modulePath: string): PlanetRequest {
  return parsePlanetRequest(readAll(modulePath, '')[0] ?? list([]));
}

/** The workspace's lock file, as the graph and the steps see it. */
export class LockedPackages implements PlanetPackages {
  readonly identity: string;
  readonly packages: PlanetPackages['packages'];
  readonly #root: string;
  readonly #lock: Lock | undefined;
  /** A damaged lock fails only the collections that use PLaneT. */
  readonly #fault: UserError | undefined;
  readonly #archived = new Map<string, LockedPackage>();

  constructor(root: string) {
    this.#root = root;
    try {
      this.#lock = readLock(root);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.#fault = new UserError(`${error.location?.file}: ${error.reason}`, { hint: error.hint });
    }
    this.identity = JSON.stringify([this.#lock, this.#fault?.message]);
    const locked = this.#lock?.packages ?? [];
    const byId = new Map(locked.map((pkg) => [packageId(pkg), pkg]));
    for (const pkg of locked) if (pkg.link === undefined) this.#archived.set(projectName(pkg), pkg);
    this.packages = [...this.#archived].map(([name, pkg]) => ({
      name,
      root: lockedDirectory(pkg),
      dependencies: pkg.dependencies.flatMap((id) => byId.get(id) ?? []).map(lockedDirectory),
    }));
  }

  packageOf(project: string): LockedPackage | undefined {
    return this.#archived.get(project);
  }

  directoryOf(wanted: PackageVersion): string {
    const pkg = this.#lock?.packages.find((each) => packageId(each) === packageId(wanted));
    if (pkg) return lockedDirectory(pkg);
    throw (
      this.#fault ??
      new UserError(`${packageId(wanted)} is not locked`, {
        hint: 'require it in a module, and run `plt planet lock`',
      })
    );
  }

  resolve(modulePath: string): string {
    if (this.#fault) throw this.#fault;
    const request = parseRequest(modulePath);
    const pkg = lockedPackageFor(this.#lock, request);
    if (pkg) return child(lockedDirectory(pkg), request.path);
    throw new UserError(`${formatRequest(request)} is not locked, and a build never downloads what is not`, {
      hint: 'run `plt planet lock`, and commit planet.lock.json',
    });
  }

  /** Makes Racket's own resolver find exactly these packages. */
  expose({ installationName }: Toolchain): void {
    const packages = (this.#lock?.packages ?? []).map((pkg) => ({
      pkg,
      directory: join(this.#root, lockedDirectory(pkg)),
    }));
    exposeLock({
      planetDir: planetDirectory(join(this.#root, ADDON_FOLDER)),
      racketVersion: installationName,
      packages,
    });
  }
}
