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
  isModule,
  nameOf,
  pathOf,
  pathsOf,
} from './action/input.ts';
export { importKey, mayLoadUnseen } from './action/observed.ts';
export { isBytecode } from './action/outputs.ts';
export { Places } from './action/places.ts';
export { CurrentInputs, valueInStamp } from './action/current-inputs.ts';
export { describeMiss, describeUncacheable, type Miss, type Uncacheable } from './action/reasons.ts';
export { beginRun, forThisRun } from './action/this-run.ts';
export { type Change, changesSince, mayLack, type Trace } from './action/trace.ts';
export { type Done, reuse, runAnew, runStep, type Step, whyRun } from './action/step.ts';
export {
  compareFiles,
  compareParts,
  compareWritten,
  type Comparison,
  differenceOf,
  type Parts,
} from './action/verify.ts';
export { type Checkout, checkoutOf, type Modules } from './action/checkout.ts';
export { runCached } from './command/cached-command.ts';
export { callTraced, whyUntraceable } from './command/call.ts';
export type { FilesUsed } from './command/files-used.ts';
