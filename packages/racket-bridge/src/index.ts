export { fromSource, modulesOf } from './collection.ts';
export {
  bytecodePlaces,
  compiledFile,
  type Dependency,
  parseDepFile,
  possibleSources,
  rerootPath,
  writtenRoot,
} from './dep-file.ts';
export {
  ADDON_FOLDER,
  type Environment,
  userEnvironment,
  differingVariables,
  isReadAtStart,
  variableTable,
  workspaceEnvironment,
  workspaceVariables,
} from './environment.ts';
export { findRacket } from './executable.ts';
export { infoDomainFile, installedSuffixes, readInfoDomain } from './info-domain.ts';
export { Installation, type Stamp, SUPPLEMENT_FOLDER } from './installation.ts';
export {
  type Chance,
  type Effect,
  isVersion,
  listValue,
  millisecondsOf,
  type Observation,
  parseObservation,
  PATH_KINDS,
  type PathKind,
  versionOf,
} from './observation.ts';
export { LAST_LINK } from './private-installs.ts';
export { askRacket, runRacket } from './process/ask-racket.ts';
export { hasLeftProcess, killTree } from './process/kill-tree.ts';
export { fromJson, isTrue, type Message, numberOf, repliesIn, requestLine } from './process/messages.ts';
export { describeExit, type Exit, RacketProcess, type Start, type Stream } from './process/racket-process.ts';
export { leaveToReaper, reaperPid } from './process/reaper.ts';
export { makeOwnedFolder, makeRunFolder } from './process/run-folder.ts';
export { stoppingWith } from './process/stopping.ts';
export { Programs, PROGRAMS_FOLDER } from './programs.ts';
export {
  type CollectionLink,
  decodePath,
  encodeRelativePath,
  readLinks,
  readPackages,
  readTable,
} from './tables.ts';
export { findToolchain, isTooOld, type Toolchain } from './toolchain.ts';
export { addonOf, emptyCollection, isLinkedFile, LINKS_FOLDER, userLinksOf } from './user-links.ts';
export { WarmWorkers } from './workers/warm-workers.ts';
export type { WorkerPool } from './workers/worker-pool.ts';
export type { Answer, Fault, Mode, CompileReply } from './workers/worker-process.ts';
export type { Worker } from './workers/worker.ts';
