export { packedFrom, packedMarker, UNPACKED_FOLDER, UNPACKED_MARKER } from './find/archives.ts';
export { isCertain, locationOf } from './link/connect-projects.ts';
export { closure, components } from './link/cycles.ts';
export { BUILD_ID, DerivedTable } from './files/derived-table.ts';
export { FileHashes, namesIn, sha1, signature, statIfPresent } from './files/file-hashes.ts';
export { isEditorFile } from './find/folder-contents.ts';
export { collecting } from './find/info-files.ts';
export { hasPreInstaller, INSTALLER_FIELDS } from './find/installer-fields.ts';
export { loadWorkspace, WorkspaceLoader } from './load-workspace.ts';
export { spellings } from './scan/module-path.ts';
export { moduleSuffixes, suffixOf } from './find/module-files.ts';
export { foldersMatching } from './find/plain-folders.ts';
export { isProse, ownFiles } from './find/own-files.ts';
export {
  ancestors,
  below,
  child,
  compareText,
  follow,
  isWithin,
  sortedSet,
  STATE_FOLDER,
  workspacePath,
} from './files/paths.ts';
export type { Reference, Scan } from './scan/scan-forms.ts';
export { scanModule } from './scan/scan-module.ts';
export type { SourceTree } from './files/source-tree.ts';
export { isAlien, isIgnoredFolder } from '@plt/archive-format/rules';
export type * from './workspace.ts';
export { hasNxDaemon, makeStateFolder } from './files/state-folder.ts';
export { isWorktree, repositoryName } from './find/repository.ts';
export { scansFile } from './scan/scan-cache.ts';
