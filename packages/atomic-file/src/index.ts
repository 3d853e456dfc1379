export {
  readIfPresent,
  readJsonIfSound,
  temporaryName,
  writeAtomically,
  writeIfChanged,
  writeUserFile,
} from './write.ts';
export { isLocked, withLock } from './lock.ts';
export { isAlive, isRunning, ownName } from './lock-owner.ts';
