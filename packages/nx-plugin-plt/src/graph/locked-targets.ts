// What a locked package compiles is known only once it has been fetched, so Nx cannot key it. The store does.
import type { TargetConfiguration } from '@nx/devkit';
import { LOCK_FILE } from '@plt/catalog-client';
import { closure, type Project } from '@plt/collection-graph';
import { stateFiles } from '@plt/setup-engine';
import { PLUGIN_KEY } from '../cache/key-files.ts';
import { DIGESTS, literal, NO_NPM_PACKAGES, onDisk, type Input } from './globs.ts';
import { setupTargets } from './setup-targets.ts';
import { after, step, type TargetContext, type Targets } from './target-context.ts';

/** Only its own part of the lock, so that a change to another affects nothing here. */
function entryOf({ locked }: Project): Input[] {
  return locked ? [{ json: literal(LOCK_FILE), fields: [`packages.${locked.name}`] }] : [];
}

export function lockedTargets(context: TargetContext, project: Project): Targets {
  return {
    fetch: {
      ...step('fetch', 'Get the locked package into the store, whether or not a build needs it'),
      cache: false,
      inputs: [...entryOf(project), NO_NPM_PACKAGES],
      outputs: [],
    },
    compile: compileTarget(context, project),
    setup: setupTargets(context, project).setup,
  };
}

function compileTarget(context: TargetContext, project: Project): TargetConfiguration {
  const unit = context.workspace.unitOf(project);
  const isFirst = unit.name === project.name;
  const all = [...closure([unit], ({ dependencies }) => dependencies)].flatMap(({ projects }) => projects);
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
      ...all.flatMap((each) => (each.locked ? entryOf(each) : [])),
      ...unit.projects.flatMap((member) => (member.locked ? [] : `${literal(member.root)}/**/*`)),
      ...(all.every(({ locked }) => locked) ? [] : [DIGESTS]),
      NO_NPM_PACKAGES,
    ],
    outputs: isFirst ? [literal(stateFiles.digestFile(unit.name))] : [],
  };
}

/** A checkout that overrides a package can form a cycle with locked ones, and is then compiled as they are. */
export function withLockedInUnit(context: TargetContext, project: Project, targets: Targets): Targets {
  const isMixed = context.workspace.unitOf(project).projects.some(({ locked }) => locked);
  return isMixed ? { ...targets, compile: compileTarget(context, project) } : targets;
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
