export type { Files } from './folder.ts';
export type { CommandResult, RunningCommand } from '../../tools/sandbox/running-command.ts';
export {
  createWorkspace,
  type RunOptions,
  type Workspace,
  type WorkspaceOptions,
  withoutPluginIsolation,
} from './workspace.ts';
