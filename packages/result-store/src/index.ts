export { LocalStore, type Usage } from './local.ts';
export { parseSize, storeFolder, userCacheFolder } from './settings.ts';
export { type Entry, type Lookup, type Question, Store, type StoreOptions } from './store.ts';
