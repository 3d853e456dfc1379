export { count } from '@plt/event-stream';
export { isLinked, link, linkManuals, unlink } from './link/link.ts';
export {
  type DeclaringPackage,
  FOLDERS_DEPS_FILE,
  fromWorkspace,
  holdsOnlyManuals,
  isManualFile,
  ownPackages,
  PACKAGES_FOLDER,
  standsFor,
} from './session/catalog-packages.ts';
export {
  collectionLookup,
  type CollectionLookup,
  findCollectionIn,
  foldersUnder,
  infoLookupIn,
  lookupIn,
} from './session/collection-lookup.ts';
export { excerpt, formAt } from './session/excerpt.ts';
export { blockedBy, withDependents } from './session/failures.ts';
export { getInfo, type GetInfoOptions } from './session/get-info.ts';
export { Inputs, LIBRARY } from './session/inputs.ts';
export {
  findRoot,
  type Options,
  type PluginOptions,
  readOptions,
  type TargetKind,
} from './session/options.ts';
export { parseRequest } from './session/planet-packages.ts';
export { Reach } from './session/reach.ts';
export { linkedPackage } from './session/register.ts';
export { listNames, projectsNamed, projectsOfPackage, unitsFor } from './session/select.ts';
export { Session, type SessionOptions } from './session/session.ts';
export { SETTINGS_FILE } from './session/settings-files.ts';
export { isInShard, type Shard, shardOf } from './session/shard.ts';
export { sharedFilesOf } from './session/shared-files.ts';
export * as stateFiles from './session/state-files.ts';
export {
  digestFile,
  downloadFile,
  installStateFile,
  isReadOnly,
  LOCK_FOLDER,
  RECORDS_FOLDER,
  recordsFile,
  slug,
} from './session/state-files.ts';
export { tracingVariables, UNTRACED } from './session/tracing.ts';
export { isXrefPath, xrefPaths } from './session/xref-paths.ts';
export type { Scheduler, Task, WaitFor } from './session/scheduler.ts';
