export { build, type BuildOptions, type Plan } from './build.ts';
export { afterTasks, beforeTasks, prepareToRun, refreshKeys } from './cache/around-tasks.ts';
export { diagnose } from './doctor.ts';
export type { Check } from './doctor/finding.ts';
export { getInfo } from './get-info.ts';
export { refreshDocIndex } from './manuals/index-page.ts';
export { ManualLinks } from './manuals/links.ts';
export { type Manuals, planManuals } from './manuals/plan.ts';
export { findRoot, type Options, type PluginOptions, readOptions, type TargetKind } from './options.ts';
export { LOCK_FILE as PLANET_LOCK_FILE } from '@plt/planet-client';
export { planetContext } from './planet-context.ts';
export { workspaceVariables } from './racket/environment.ts';
export { Reach } from './reach.ts';
export { count, type Reporter, type Step, type StepResult } from './report.ts';
export { projectsNamed } from './select.ts';
export { Session } from './session.ts';
export { setup, type SetupOptions, type SetupResult } from './setup.ts';
export * as stateFiles from './state-files.ts';
export { cleanProject } from './steps/clean.ts';
export { collectionLookup } from './steps/collection-lookup.ts';
export { renderDocs } from './steps/docs.ts';
export { hasInstaller } from './steps/installers.ts';
export { launcherFiles, type Launchers, planLaunchers } from './steps/launchers.ts';
export { archivePath, type PackOptions, packProject } from './steps/pack.ts';
export { type TestOptions, testProject } from './steps/test.ts';
export { compiledFile } from './racket/dep-file.ts';
export { watch, type WatchOptions } from './watch/watch.ts';
export { explainDependency, explainRebuild } from './why.ts';
export {
  type Archive,
  collecting,
  follow,
  hasPreInstaller,
  isProse,
  isWithin,
  ownFiles,
  packedMarker,
  type Project,
  STATE_FOLDER,
  type Unit,
} from '@plt/collection-graph';
