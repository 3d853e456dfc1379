export { LocalStore, type Usage } from './local.ts';
export { parseSize, storeFolder } from './settings.ts';
export { type Entry, type Lookup, type Question, Store, type StoreOptions } from './store.ts';
