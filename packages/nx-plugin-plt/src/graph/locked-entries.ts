import { LOCK_FILE } from '@plt/catalog-client';
import { closure, hasPreInstaller, type Project, type Unit } from '@plt/collection-graph';
import { literal, type Input } from './globs.ts';

/** Only its own part of the lock, so that a change to another affects nothing here. */
export function entryOf({ locked }: Project): Input[] {
  return locked ? [{ json: literal(LOCK_FILE), fields: [`packages.${locked.name}`] }] : [];
}

/** The projects of these units, and all that they depend on. */
export function projectsFrom(units: Unit[]): Project[] {
  return [...closure(units, ({ dependencies }) => dependencies)].flatMap(({ projects }) => projects);
}

export const isLocked = ({ locked }: Project): boolean => locked !== undefined;

/** A checkout that overrides a package can form a cycle with locked ones, and is then compiled as they are. */
export const isCompiledAsLocked = ({ projects }: Unit): boolean => projects.some(isLocked);

/**
 * The units whose key has entries of the lock where others have their dependencies' digests. Nx works out a key with
 * digests only after the tasks that make them, and those of locked packages always run, so it would need a second batch.
 */
export function keyedByLock(units: Unit[], hasUserOrder: (project: Project) => boolean): Set<Unit> {
  const waitsForNothingElse = (project: Project): boolean =>
    project.kind !== 'planet' &&
    project.archives.length === 0 &&
    !hasPreInstaller(project) &&
    !hasUserOrder(project);
  const hasOnlyLocked = ({ dependencies }: Unit): boolean =>
    dependencies.length > 0 &&
    dependencies.every(isCompiledAsLocked) &&
    projectsFrom(dependencies).every(isLocked);
  return new Set(
    units.filter(
      (unit) =>
        hasOnlyLocked(unit) && unit.projects.every((each) => isLocked(each) || waitsForNothingElse(each)),
    ),
  );
}
