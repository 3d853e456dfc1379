// What users get as `nx-plugin-plt/setup-engine`. The rest of index.ts is for the fronts, and may change.
export {
  collectionLookup,
  type CollectionLookup,
  getInfo,
  type GetInfoOptions,
  type PluginOptions,
  type Reporter,
  type Step,
  type StepResult,
} from '@plt/workspace-session';
export { setup, type SetupOptions, type SetupResult } from './setup/setup.ts';
