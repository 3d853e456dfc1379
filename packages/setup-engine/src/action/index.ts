export { Action, type ActionStore, type Found, type Outcome, type Work } from './action.ts';
export { declaredBy } from './declared.ts';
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
} from './input.ts';
export { importKey } from './observed.ts';
export { isBytecode } from './outputs.ts';
export { Places } from './places.ts';
export { Present } from './present.ts';
export { describeMiss, describeObstacle, type Miss, type Obstacle } from './reasons.ts';
export { beginRun, forThisRun } from './this-run.ts';
export { type Lapse, lapsesOf, mayLack, type Trace, writtenBy } from './trace.ts';
export { differingPart, type Parts } from './verify.ts';
export { type Modules, type World, worldOf } from './world.ts';
