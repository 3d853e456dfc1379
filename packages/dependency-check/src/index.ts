export { checkDeps, checkLinks, isChecked } from './check-deps.ts';
export { installersOf } from './uses.ts';
