import { join, resolve } from '@plt/system';
import { type PackageVersion, versionFolder } from '../package-version.ts';

/** Where a local PLaneT repository keeps things. The fields are the settings of Racket's `planet/config`. */
export interface Repository {
  racketVersion: string;
  /** `CACHE-DIR`: installed packages. */
  cacheDir: string;
  /** `UNINSTALLED-PACKAGE-CACHE`: their archives, shared by all versions of Racket. */
  archiveDir: string;
  /** `HARD-LINK-FILE`: development links. */
  hardLinkFile: string;
  /** `LINKAGE-FILE`: the package that each module's request got. */
  linkageFile: string;
  /** `LOG-FILE`; false turns the log off. */
  logFile: string | false;
}

/** The folder that Racket uses, given its add-on folder: `PLTPLANETDIR` if `env` sets it. */
export function planetDirectory(addonDir: string, env: NodeJS.ProcessEnv = {}): string {
  return env.PLTPLANETDIR ? resolve(env.PLTPLANETDIR) : resolve(addonDir, 'planet', '300');
}

/** Racket's default layout. `racketVersion` is the installation's name, which for a release is its version. */
export function planetRepository(planetDir: string, racketVersion: string): Repository {
  const versioned = resolve(planetDir, racketVersion);
  return {
    racketVersion,
    cacheDir: join(versioned, 'cache'),
    archiveDir: archiveDirectory(planetDir),
    hardLinkFile: join(versioned, 'HARD-LINKS'),
    linkageFile: join(versioned, 'LINKAGE'),
    logFile: join(versioned, 'INSTALL-LOG'),
  };
}

export function archiveDirectory(planetDir: string): string {
  return resolve(planetDir, 'packages');
}

/** Where Racket installs a package. */
export function packageDirectory(planetDir: string, racketVersion: string, pkg: PackageVersion): string {
  return versionFolder(planetRepository(planetDir, racketVersion).cacheDir, pkg);
}
