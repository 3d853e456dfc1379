export { readIfPresent, temporaryName, writeAtomically, writeIfChanged } from './write.ts';
export { withLock } from './lock.ts';
