import { rmSync } from 'node:fs';
import { readIfPresent, writeAtomically } from '@plt/atomic-file';
import { join } from '@plt/system';
import { describeError, UserError } from '@plt/user-error';
import { type Archive, downloadArchive, localArchive, type ObtainOptions } from '../archive/obtain.ts';
import { unpackLocked } from '../archive/unpack-package.ts';
import { runsOn } from '../compatibility.ts';
import { bestMatch, type PackageSpec } from '../package-spec.ts';
import { packageId, sameVersion, versionFolder } from '../package-version.ts';
import type { RequestScanner } from '../request.ts';
import { changeRepository } from './change.ts';
import { logEvent } from './install-log.ts';
import { currentCacheContents, markPackage } from './installed.ts';
import { currentHardLinks, type PlacedPackage } from './link-table.ts';
import { addLinkage, linkageOf } from './linkage.ts';
import type { Repository } from './repository.ts';
import { archiveFile, trimFolders } from './version-tree.ts';

export interface InstallOptions {
  /** Supplies `PLTPLANETURL` and `PLT_PLANET_TIMEOUT`. */
  env: NodeJS.ProcessEnv;
  /** Without it, the packages that a package requires are not installed with it. */
  requestsIn?: RequestScanner;
  /** Called for each new package when all are in place, those it requires first. */
  compile?: (directory: string) => Promise<void>;
  /** Told of each new package when the whole installation has succeeded. */
  onInstalled?: (pkg: PlacedPackage) => void;
}

/** Runs `work`, then compiles what it installed. If either fails, the repository is left as it was. */
export function withInstallation<Result>(
  repository: Repository,
  options: InstallOptions,
  work: (installation: Installation) => Promise<Result>,
): Promise<Result> {
  return changeRepository(repository, async () => {
    const installation = new Installation(repository, options);
    let result: Result;
    try {
      result = await work(installation);
      for (const pkg of installation.added) await options.compile?.(pkg.directory);
    } catch (error) {
      if (installation.rollBack())
        logEvent(repository, `Undid an installation: ${describeError(error).split('\n')[0]}`);
      throw error;
    }
    for (const pkg of installation.added) {
      logEvent(repository, `Installed ${packageId(pkg)} in ${pkg.directory}`);
      options.onInstalled?.(pkg);
    }
    return result;
  });
}

export class Installation {
  /** Those that are required come before those that require them. */
  readonly added: PlacedPackage[] = [];
  readonly obtaining: ObtainOptions;
  private readonly repository: Repository;
  private readonly undo: (() => void)[] = [];

  constructor(repository: Repository, { env, requestsIn = () => [] }: InstallOptions) {
    this.repository = repository;
    this.obtaining = {
      env,
      requestsIn,
      archiveDir: repository.archiveDir,
      racketVersion: repository.racketVersion,
    };
  }

  /** PLaneT's search: the module's linkage, installed packages and links, kept archives, then the source. */
  async resolve(spec: PackageSpec, module?: string): Promise<PlacedPackage> {
    const local = await this.localPackages(spec);
    const linked = module === undefined ? undefined : linkageOf(this.repository, module, spec);
    const pkg =
      local.find((candidate) => linked && sameVersion(candidate, linked)) ??
      bestMatch(local, spec) ??
      (await this.install(
        (await localArchive(spec, this.obtaining)) ?? (await downloadArchive(spec, this.obtaining)),
      ));
    if (module !== undefined && !(linked && sameVersion(pkg, linked))) {
      this.restoreOnFailure(this.repository.linkageFile);
      addLinkage(this.repository, { module, spec, pkg });
    }
    return pkg;
  }

  /** Puts an archive's files, and what they require, in place. A version that is installed already stays. */
  async install({ pkg, content, facts }: Archive): Promise<PlacedPackage> {
    const { cacheDir, archiveDir } = this.repository;
    const placed = { ...pkg, directory: versionFolder(cacheDir, pkg) };
    const file = archiveFile(archiveDir, pkg);
    this.undo.push(() => trimFolders(archiveDir, pkg));
    this.restoreOnFailure(file);
    writeAtomically(file, content);
    if (currentCacheContents(this.repository).some((other) => sameVersion(other, pkg))) return placed;

    this.undo.push(() => {
      markPackage(placed.directory, 'absent');
      rmSync(placed.directory, { recursive: true, force: true });
      trimFolders(cacheDir, pkg);
    });
    await unpackLocked(file, placed.directory);
    // Before compiling, because its modules may require one another through PLaneT.
    markPackage(placed.directory, 'visible');
    for (const { request, location, module } of facts.requests) {
      await this.resolve(request, join(placed.directory, module)).catch((error: unknown) => {
        if (!(error instanceof UserError) || error.location) throw error;
        throw new UserError(error.reason, { location, hint: error.hint });
      });
    }
    this.added.push(placed);
    return placed;
  }

  /** Says whether there was anything to undo. */
  rollBack(): boolean {
    for (const step of this.undo.toReversed()) step();
    return this.undo.length > 0;
  }

  private restoreOnFailure(file: string): void {
    const before = readIfPresent(file);
    this.undo.push(() => (before ? writeAtomically(file, before) : rmSync(file, { force: true })));
  }

  /** What Racket sees of one package. It passes over an installed version that needs a newer Racket. */
  private async localPackages({ owner, name }: PackageSpec): Promise<PlacedPackage[]> {
    const { getInfo } = await import('@plt/info-reader');
    const runs = ({ directory }: PlacedPackage): boolean => {
      try {
        const requiredCoreVersion = getInfo(directory)?.string('required-core-version');
        return runsOn({ requiredCoreVersion }, this.repository.racketVersion);
      } catch (error) {
        if (error instanceof UserError) return true;
        throw error;
      }
    };
    const isSeen = (pkg: PlacedPackage & { hidden: boolean }): boolean =>
      pkg.owner === owner && pkg.name === name && !pkg.hidden;
    return [
      ...currentCacheContents(this.repository).filter(isSeen).filter(runs),
      ...currentHardLinks(this.repository).filter(isSeen),
    ];
  }
}
