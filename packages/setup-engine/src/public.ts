// What users get as `nx-plugin-plt/setup-engine`. The rest of index.ts is for the fronts, and may change.
export { getInfo, type GetInfoOptions } from './session/get-info.ts';
export type { PluginOptions } from './session/options.ts';
export type { Reporter, Step, StepResult } from './session/report.ts';
export { setup, type SetupOptions, type SetupResult } from './setup/setup.ts';
export { collectionLookup, type CollectionLookup } from './session/collection-lookup.ts';
