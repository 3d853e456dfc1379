export { readIfPresent, readJsonIfSound, temporaryName, writeAtomically, writeIfChanged } from './write.ts';
export { isLocked, withLock } from './lock.ts';
