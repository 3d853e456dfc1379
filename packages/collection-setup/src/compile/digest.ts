import type { Project, Unit } from '@plt/collection-graph';
import { sha1 } from '@plt/workspace-files';
import { type Inputs, sharedFilesOf } from '@plt/workspace-session';
import type { Freshness } from './freshness.ts';

/** The files besides modules that a project's macros may read, for itself or for its dependents. */
export function dataFilesOf({ workspace, installation }: Inputs, project: Project): string[] {
  const shared = sharedFilesOf(workspace, project, installation.toolchain).values();
  return [...project.inputs, ...shared, ...(project.archive ? [project.archive.file] : [])];
}

/**
 * All of a compiled unit that can change how its dependents compile. It covers the units beneath it, so that a
 * dependent's key needs only the digests of its direct dependencies.
 */
export function digestOf(
  { inputs, stamps }: Freshness,
  unit: Unit,
  digests: ReadonlyMap<Unit, string>,
): string {
  const own = unit.projects.map((project) => {
    const listed = new Set(project.modules);
    const others = [
      ...project.reached.filter((file) => !listed.has(file)),
      ...project.infos.map(({ info }) => info.file).filter((file) => !listed.has(file)),
      ...dataFilesOf(inputs, project),
    ];
    return [
      project.modules.map((file) => stamps.get(file)?.hash),
      others.map((file) => [file, inputs.hash(file)]),
    ];
  });
  return sha1(JSON.stringify([own, unit.dependencies.map((dependency) => digests.get(dependency))]));
}
