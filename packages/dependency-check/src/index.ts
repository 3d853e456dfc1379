export { checkDeps, type CheckDepsOptions, checkLinks, isChecked } from './check-deps.ts';
export { installersOf } from './uses.ts';
