export { compiledFile, type Dependency, parseDepFile, possibleSources, writtenRoot } from './dep-file.ts';
export { ADDON_FOLDER, type Environment, workspaceEnvironment, workspaceVariables } from './environment.ts';
export { Installation, type Stamp } from './installation.ts';
export { programArguments } from './programs.ts';
export { decodePath, encodeRelativePath, readTable } from './tables.ts';
export { findToolchain, type Toolchain } from './toolchain.ts';
export { WarmWorkers } from './workers/warm-workers.ts';
export type { WorkerPool } from './workers/worker-pool.ts';
export type { Answer, Fault, Outcome, Worker } from './workers/worker.ts';
