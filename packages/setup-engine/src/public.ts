// What users get as `nx-plugin-plt/setup-engine`. The rest of index.ts is for the fronts, and may change.
export type { Reporter, Step, StepResult } from '@plt/event-stream';
export {
  collectionLookup,
  type CollectionLookup,
  getInfo,
  type GetInfoOptions,
  type PluginOptions,
} from '@plt/workspace-session';
export { setup, type SetupOptions, type SetupResult } from './setup/setup.ts';
