export {
  isTemporaryName,
  readIfPresent,
  readJsonIfSound,
  temporaryName,
  writeAtomically,
  writeIfChanged,
  writeSymbolicLink,
  writeUserFile,
} from './write.ts';
export { readTextIfPresent } from './read-text.ts';
export { isLocked, withLock } from './lock.ts';
export { isAlive, isRunning, ownName } from './lock-owner.ts';
export { type Shape, shapes } from './shapes.ts';
