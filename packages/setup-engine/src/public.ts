// What users get as `nx-plugin-plt/setup-engine`. The rest of index.ts is for the fronts, and may change.
export { getInfo, type GetInfoOptions } from './get-info.ts';
export type { PluginOptions } from './options.ts';
export type { Reporter, Step, StepResult } from './report.ts';
export { setup, type SetupOptions, type SetupResult } from './setup.ts';
export { collectionLookup, type CollectionLookup } from './steps/collection-lookup.ts';
