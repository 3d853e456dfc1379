export { type JobOptions, runJob } from './ci/job.ts';
export {
  type Check,
  collectionFiles,
  diagnose,
  type InitOptions,
  initWorkspace,
  newPackage,
  PendingTree,
  type ScaffoldKind,
  uncoveredModules,
} from '@plt/project-init';
export {
  blockedBy,
  collectionLookup,
  count,
  findRoot,
  getInfo,
  type Inputs,
  isInShard,
  isLinked,
  LIBRARY,
  link,
  listNames,
  type Options,
  type PluginOptions,
  projectsNamed,
  Reach,
  readOptions,
  Session,
  type SessionOptions,
  SETTINGS_FILE,
  shardOf,
  stateFiles,
  type TargetKind,
  unitsFor,
  unlink,
} from '@plt/workspace-session';
export {
  addDependencies,
  checkLock,
  dependencyTree,
  externalsOf,
  findPackages,
  mendLock,
  mirrorLock,
  outdatedPackages,
  planetContext,
  relock,
  type Relocked,
  removeDependencies,
} from '@plt/package-supply';
export { setUpTools } from './setup/tools.ts';
export { prepareRepl, prepareRun } from './run/run.ts';
export { shipPrograms } from './setup/executables.ts';
export { renderManuals } from './setup/manuals.ts';
export { type SetupOptions, setupWith } from './setup/setup.ts';
export { listTests, mergeTestCoverage, type TestCommand, testWorkspace } from './setup/tests.ts';
export {
  build,
  type BuildOptions,
  builtElsewhere,
  cleanProject,
  dataFilesOf,
  hasInstaller,
  launcherFiles,
  type Launchers,
  openFreshness,
  type Plan,
  planLaunchers,
  prepareToRun,
  removeOrphans,
  removeOutdatedBytecode,
  startAhead,
} from '@plt/collection-setup';
export { isChecked } from '@plt/dependency-check';
export { type FilesUsed, runCached } from '@plt/action-cache';
export {
  checkForRaco,
  describeBail,
  hasFailed,
  lacksCase,
  lastFailed,
  Measurement,
  NONE_FAILED,
  projectsBeneath,
  racoTest,
  settingsOf,
  testsEvent,
  type Test,
  type TestFile,
  TestFinder,
  type TestOptions,
  type TestResult,
  testsToRun,
} from '@plt/test-runner';
export {
  type DocsResult,
  ManualLinks,
  type Manuals,
  mayAskXref,
  planManuals,
  refreshDocIndex,
  runManuals,
  showLockedManuals,
  withManualsLocked,
} from '@plt/manual-renderer';
export {
  archivePath,
  createPackage,
  exeFolder,
  makeExecutables,
  type OwnPackage,
  type PackageOptions,
  packagesByProject,
  packagesNamed,
  type PackOptions,
  packProject,
  planProgram,
  type Program,
  zipPath,
} from '@plt/shipping';
export type { Prepare, Round } from './watch/loop.ts';
export { asNow, differences, type Snapshot, snapshotOf, summariseChanges } from './watch/snapshot.ts';
export { watchDocs } from './watch/watch-docs.ts';
export { watch, type WatchOptions } from './watch/watch.ts';
export { watchTests } from './watch/watch-tests.ts';
export { explainDependency, explainRebuild } from './why/why.ts';
export { explainFiles } from './why/files.ts';
export type { ManualsOf, Plan as WorkPlan } from './plan/plan.ts';
export { runPlan } from './plan/run-plan.ts';
