export { type JobOptions, runJob } from './ci/job.ts';
export { publishReport } from './ci/publish.ts';
export { guardedText, withoutCommands } from './ci/github.ts';
export { diagnose } from './doctor/doctor.ts';
export { uncoveredModules } from './doctor/uncovered.ts';
export type { Check } from './doctor/finding.ts';
export { type InitOptions, initWorkspace } from './init/init.ts';
export { PendingTree } from './init/tree.ts';
export { isLinked, link, unlink } from './link/link.ts';
export { externalsOf } from './outside/kinds.ts';
export { planetContext } from './outside/planet/planet-context.ts';
export { addDependencies, removeDependencies } from './pkg/edit.ts';
export { findPackages } from './pkg/find.ts';
export { checkLock, outdatedPackages, type Relocked, relock } from './pkg/lock.ts';
export { mendLock } from './pkg/mend.ts';
export { mirrorLock } from './pkg/mirror.ts';
export { setUpTools } from './pkg/tools.ts';
export { dependencyTree } from './pkg/tree.ts';
export { collectionLookup } from './session/collection-lookup.ts';
export { blockedBy } from './session/failures.ts';
export { getInfo } from './session/get-info.ts';
export { type Inputs, LIBRARY } from './session/inputs.ts';
export {
  findRoot,
  type Options,
  type PluginOptions,
  readOptions,
  type TargetKind,
} from './session/options.ts';
export { Reach } from './session/reach.ts';
export { count, describeCompiling, type Reporter, type Step, type StepResult } from './session/report.ts';
export { projectsNamed, unitsFor } from './session/select.ts';
export { Session, type SessionOptions } from './session/session.ts';
export { isInShard, shardOf } from './session/shard.ts';
export * as stateFiles from './session/state-files.ts';
export { type Findings, Summary } from './session/summary.ts';
export { shipPrograms } from './setup/executables.ts';
export { renderManuals } from './setup/manuals.ts';
export { setup, type SetupOptions, type SetupResult } from './setup/setup.ts';
export { listTests, mergeTestCoverage, type TestCommand, testWorkspace } from './setup/tests.ts';
export { build } from './steps/build.ts';
export { checkDeps, isChecked } from './steps/check-deps/check-deps.ts';
export { cleanProject } from './steps/clean/clean.ts';
export { runCached } from './steps/command/cached-command.ts';
export type { FilesUsed } from './steps/command/files-used.ts';
export { openFreshness } from './steps/compile/compile.ts';
export { builtElsewhere, removeOutdatedBytecode } from './steps/compile/outdated.ts';
export { onSpareCores } from './steps/compile/spare-cores.ts';
export { startAhead } from './steps/compile/start-ahead.ts';
export { dataFilesOf } from './steps/compile/digest.ts';
export * from './steps/coverage/index.ts';
export * from './steps/docs/index.ts';
export * from './steps/exe/index.ts';
export { hasInstaller } from './steps/installers/installers.ts';
export { launcherFiles, type Launchers, planLaunchers } from './steps/launcher/launchers.ts';
export { archivePath, type PackOptions, packProject } from './steps/pack/pack.ts';
export * from './steps/package/index.ts';
export { prepareToRun } from './steps/prepare-to-run.ts';
export type { BuildOptions, Plan } from './steps/run.ts';
export { makeRunFolder } from './steps/run-folder.ts';
export * from './steps/test/index.ts';
export { removeOrphans } from './steps/tidy.ts';
export type { Prepare, Round } from './watch/loop.ts';
export { asNow, differences, type Snapshot, snapshotOf, summariseChanges } from './watch/snapshot.ts';
export { watchDocs } from './watch/watch-docs.ts';
export { watch, type WatchOptions } from './watch/watch.ts';
export { watchTests } from './watch/watch-tests.ts';
export { explainDependency, explainRebuild } from './why/why.ts';
export { explainFiles } from './why/files.ts';
