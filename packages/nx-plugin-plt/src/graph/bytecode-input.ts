import type { Project, Workspace } from '@plt/collection-graph';
import { stateFiles } from '@plt/setup-engine';
import { literal, onDisk, type Input } from './globs.ts';

export const BYTECODE_INPUT = 'bytecode';
export const ALL_DIGESTS: Input = { dependentTasksOutputFiles: '**/*.digest', transitive: true };

/**
 * Stands for a project's bytecode and that of all it depends on, in a user's target that waits for `setup`. The digest
 * covers those. The other input makes Nx hash the task only once `setup` has written it, and guides `nx affected`.
 */
export function bytecodeInput(workspace: Workspace, project: Project): Input[] {
  return [onDisk(literal(stateFiles.digestFile(workspace.unitOf(project).name))), ALL_DIGESTS];
}
