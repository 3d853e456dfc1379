import { LOCK_FILE } from '@plt/catalog-client';
import { closure, type Project, type Unit } from '@plt/collection-graph';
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
