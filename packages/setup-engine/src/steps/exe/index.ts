export { exeFolder, type ExeResult, makeExecutables } from './executables.ts';
export { planProgram, type Program } from './program.ts';
