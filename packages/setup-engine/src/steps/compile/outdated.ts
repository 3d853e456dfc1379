import type { Freshness } from './freshness.ts';
import { removeBytecode } from './prune.ts';

/**
 * Removes, anywhere in the workspace, the bytecode that an edit has left behind. Racket would load a dependent's
 * old bytecode, with the old macros and constants in it; without any, it compiles the source in memory.
 */
export function removeOutdatedBytecode(freshness: Freshness): void {
  const { records, inputs } = freshness;
  const { root, projects } = inputs.workspace;
  const spared = new Set<string>();
  for (const [file, cause] of freshness.check(projects.flatMap((project) => records.filesOf(project)))) {
    // A program is often run in another environment than it was built in.
    const circumstantial = ['variable', 'toolchain', 'checkout'].includes(cause.kind);
    if (circumstantial || (cause.kind === 'import' && spared.has(cause.name))) spared.add(file);
    else if (cause.kind !== 'new' && cause.kind !== 'bytecode') removeBytecode(records, root, file);
  }
  records.save();
}
