export { createDependencies, createNodes } from './graph/create-graph.ts';
export { postTasksExecution, preTasksExecution } from './task-hooks.ts';
export type { PluginOptions } from '@plt/setup-engine';

export const name = 'nx-plugin-plt';
