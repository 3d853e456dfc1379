export { makePlanetArchive, type MakeArchiveOptions } from './archive/make-archive.ts';
export { unpackLocked } from './archive/unpack-package.ts';
export { exposeLock, type Exposure } from './lock/expose-lock.ts';
export {
  type Lock,
  LOCK_FILE,
  lockedDirectory,
  type LockedPackage,
  lockedPackageFor,
  readLock,
} from './lock/lock-file.ts';
export { type LockOptions, lockRequests, type LockResult } from './lock/lock-requests.ts';
export { fetchLocked, type FetchOptions, mirrorLock } from './lock/locked-archive.ts';
export { formatSpec, type PackageSpec, parseMinorRange, parseVersionRange } from './package-spec.ts';
export { packageId, type PackageVersion } from './package-version.ts';
export { addHardLink, removeHardLink } from './repository/hard-links.ts';
export {
  downloadInstallPackage,
  injectArchive,
  type ResolveOptions,
  resolvePackage,
  resolvePlanetPath,
} from './repository/install.ts';
export type { InstallOptions } from './repository/installation.ts';
export { currentCacheContents, type InstalledPackage } from './repository/installed.ts';
export { currentHardLinks, type HardLink, type PlacedPackage } from './repository/link-table.ts';
export { currentLinkage, type Linkage, unlinkAll } from './repository/linkage.ts';
export { erasePackage, removePackage } from './repository/remove.ts';
export {
  packageDirectory,
  planetDirectory,
  planetRepository,
  type Repository,
} from './repository/repository.ts';
export { cleanPlanetPackage, installPlanetPackage } from './repository/single-installer.ts';
export {
  formatRequest,
  type LocatedRequest,
  parsePlanetRequest,
  type PlanetRequest,
  type RequestScanner,
} from './request.ts';
export { downloadUrl, fetchPackage, type SourceOptions } from './source/download.ts';
