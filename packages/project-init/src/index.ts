export { diagnose } from './doctor/doctor.ts';
export type { Check } from './doctor/finding.ts';
export { uncoveredModules } from './doctor/uncovered.ts';
export { type InitOptions, initWorkspace } from './init/init.ts';
export { newPackage } from './init/new-package.ts';
export { collectionFiles, type ScaffoldKind } from './init/scaffold.ts';
export { PendingTree } from './init/tree.ts';
