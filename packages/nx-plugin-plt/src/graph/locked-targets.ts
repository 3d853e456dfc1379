// What a locked package compiles is known only once it has been fetched, so Nx cannot key it. The store does.
import type { TargetConfiguration } from '@nx/devkit';
import type { Project } from '@plt/collection-graph';
import { stateFiles } from '@plt/setup-engine';
import { PLUGIN_KEY } from '../cache/key-files.ts';
import { DIGESTS, literal, NO_NPM_PACKAGES, onDisk, type Input } from './globs.ts';
import { entryOf, isCompiledAsLocked, isLocked, projectsFrom } from './locked-entries.ts';
import { setupTargets } from './setup-targets.ts';
import { after, step, type TargetContext, type Targets } from './target-context.ts';

export function lockedTargets(context: TargetContext, project: Project): Targets {
  const compile = compileTarget(context, project);
  return {
    fetch: {
      ...step('fetch', 'Get the locked package into the store, whether or not a build needs it'),
      cache: false,
      inputs: [...entryOf(project), NO_NPM_PACKAGES],
      outputs: [],
    },
    compile,
    setup: { ...setupTargets(context, project).setup, inputs: compile.inputs },
  };
}

function compileTarget(context: TargetContext, project: Project): TargetConfiguration {
  const unit = context.workspace.unitOf(project);
  const isFirst = unit.name === project.name;
  const all = projectsFrom([unit]);
  return {
    ...step(
      'compile',
      'Fetch the locked package if it is needed, and compile what the workspace reaches of it',
    ),
    cache: false,
    dependsOn: after(context, 'compile', isFirst ? unit.dependencies : [unit]),
    inputs: [
      onDisk(literal(PLUGIN_KEY)),
      // With DIGESTS, Nx would start a new process for each level of packages. These tell `nx affected` the same.
      ...all.flatMap(entryOf),
      ...unit.projects.flatMap((member) => (member.locked ? [] : `${literal(member.root)}/**/*`)),
      ...(all.every(isLocked) ? [] : [DIGESTS]),
      NO_NPM_PACKAGES,
    ],
    // Nx also holds back a task that could read an output, as one at the workspace root could.
    outputs:
      isFirst && (context.digested.has(unit) || !unit.projects.every(isLocked))
        ? [literal(stateFiles.digestFile(unit.name))]
        : [],
  };
}

export function withLockedInUnit(context: TargetContext, project: Project, targets: Targets): Targets {
  return isCompiledAsLocked(context.workspace.unitOf(project))
    ? { ...targets, compile: compileTarget(context, project) }
    : targets;
}

/** A locked package has no files in git, so its part of the lock stands for each of the workspace's named inputs. */
export function lockedInputs(
  { workspace }: TargetContext,
  root: string,
  names: string[],
): Record<string, Input[]> | undefined {
  const project = workspace.ownerOf(root);
  return project?.locked && Object.fromEntries(['default', ...names].map((name) => [name, entryOf(project)]));
}
