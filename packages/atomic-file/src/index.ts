export {
  readIfPresent,
  readJsonIfSound,
  temporaryName,
  writeAtomically,
  writeIfChanged,
  writeUserFile,
} from './write.ts';
export { isLocked, withLock } from './lock.ts';
export { isRunning } from './lock-owner.ts';
