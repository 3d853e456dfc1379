export type { FileMode, ReadOptions } from './archive-reader.ts';
export type { Requirement } from './collection-lists.ts';
export { NotAnArchiveError } from './errors.ts';
export { extractArchive, type Extracted } from './extract.ts';
export { type Folders, preferredFolders } from './folders.ts';
export type { ArchiveHeader } from './header.ts';
export { type InstallerOptions, onInstallerRun, runInstaller, runSingleInstaller } from './installer.ts';
export { DEFAULT_LIMITS, type Limits } from './limits.ts';
export { listArchive } from './list.ts';
export { mztar, type Packed, type PackOptions, packPlt } from './pack.ts';
export {
  type CollectionSource,
  type PackCollectionsOptions,
  packCollectionsPlt,
} from './pack-collections.ts';
export {
  type Archive,
  type ArchiveEntry,
  foldPltArchive,
  type FoldSteps,
  readArchive,
} from './read-archive.ts';
export { checkRequirements, type CollectionLookup, type RequirementCheck } from './requirements.ts';
export { progressLine } from './terminal.ts';
export { unpack, type Unpacked, type UnpackOptions } from './unpack.ts';
export { type FileFilter, stdFilter } from './walk.ts';
