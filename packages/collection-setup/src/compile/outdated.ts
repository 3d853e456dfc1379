import { existsSync } from 'node:fs';
import { isCircumstance } from '@plt/action-cache';
import { join } from '@plt/system';
import { Freshness, type Cause } from './freshness.ts';
import { recordsFolderOf } from './placement.ts';
import { pruneProject, removeBytecode } from './prune.ts';

/** Says whether a module keeps its bytecode, although it is not what a build would make here and now. */
export type Tolerance = (file: string, cause: Cause) => boolean;

/** A program is often run in another environment than it was built in. */
export const builtElsewhere: Tolerance = (_file, cause) =>
  cause.kind === 'toolchain' || (cause.kind === 'input' && isCircumstance(cause.input));

/**
 * Removes, anywhere in the workspace, the bytecode that an edit has left behind. Racket would load a dependent's
 * old bytecode, with the old macros and constants in it; without any, it compiles the source in memory.
 * Returns the modules that lost theirs.
 */
export function removeOutdatedBytecode(freshness: Freshness, tolerates = builtElsewhere): string[] {
  const { records, inputs, placement } = freshness;
  const { workspace } = inputs;
  const removed = outdatedModules(freshness, tolerates);
  for (const file of removed) removeBytecode(freshness, file);
  records.save();
  if (placement.flavour === 'setup' && existsSync(join(workspace.root, recordsFolderOf('errortrace')))) {
    const traced = new Freshness(inputs, { flavour: 'errortrace' });
    removeOutdatedBytecode(traced, () => false);
    for (const project of workspace.projects)
      pruneProject(workspace, project, traced.placement, (file) => traced.stamps.has(file));
  }
  return removed;
}

export function outdatedModules(freshness: Freshness, tolerates = builtElsewhere): string[] {
  const { version, compiledRoots } = freshness.inputs.installation.toolchain;
  // Racket refuses another version's bytecode, unless each version has a folder of its own.
  const isRefused = (cause: Cause): boolean =>
    cause.kind === 'toolchain' &&
    !cause.was.startsWith(`Racket ${version} `) &&
    !compiledRoots[0]?.includes(version);
  const spared = new Set<string>();
  const outdated: string[] = [];
  for (const [file, cause] of freshness.check(freshness.recorded)) {
    if (isRefused(cause)) outdated.push(file);
    else if (tolerates(file, cause) || (cause.kind === 'import' && spared.has(cause.name))) spared.add(file);
    else if (cause.kind !== 'new' && cause.kind !== 'bytecode') outdated.push(file);
  }
  return outdated;
}
