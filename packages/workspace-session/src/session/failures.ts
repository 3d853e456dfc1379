import type { Workspace } from '@plt/collection-graph';

/** The names that have failed, with those of all projects that cannot be compiled without one of them. */
export function withDependents({ units }: Workspace, failed: Iterable<string>): Set<string> {
  const blocked = new Set(failed);
  for (const unit of blocked.size > 0 ? units : []) {
    const needs = [...unit.projects, ...unit.dependencies];
    if (needs.some(({ name }) => blocked.has(name))) for (const { name } of unit.projects) blocked.add(name);
  }
  return blocked;
}

/** The same as `withDependents`, from the results of a build. */
export function blockedBy(workspace: Workspace, results: { project: string; status: string }[]): Set<string> {
  return withDependents(
    workspace,
    results.flatMap(({ project, status }) => (status === 'success' ? [] : project)),
  );
}
