export { BUILD_ID, DerivedTable, tableFile } from './derived-table.ts';
export { FileHashes, namesIn, sha1, signature, statIfPresent } from './file-hashes.ts';
export {
  ancestors,
  below,
  child,
  compareText,
  follow,
  isMisnamed,
  isWithin,
  parentOf,
  sortedSet,
  STATE_FOLDER,
  workspacePath,
} from './paths.ts';
export { type MountedFile, SourceTree } from './source-tree.ts';
export { hasNxDaemon, makeStateFolder } from './state-folder.ts';
