export { Action, type ActionStore, type Found, type Outcome, type Work } from './action/action.ts';
export { declaredBy } from './action/declared.ts';
export {
  CHECKOUT_PATH,
  describeInput,
  type Input,
  inputOf,
  inputsOf,
  type InputTable,
  isAboutPath,
  isCircumstance,
  MANUALS,
  modulesIn,
  nameOf,
  pathOf,
  pathsOf,
} from './action/input.ts';
export { importKey } from './action/observed.ts';
export { isBytecode } from './action/outputs.ts';
export { Places } from './action/places.ts';
export { Present } from './action/present.ts';
export { describeMiss, describeObstacle, type Miss, type Obstacle } from './action/reasons.ts';
export { beginRun, forThisRun } from './action/this-run.ts';
export { type Lapse, lapsesOf, mayLack, type Trace, writtenBy } from './action/trace.ts';
export { differingPart, type Parts } from './action/verify.ts';
export { type World, worldOf } from './action/world.ts';
export { runCached } from './command/cached-command.ts';
export { tracingObstacle } from './command/call.ts';
export type { FilesUsed } from './command/files-used.ts';
