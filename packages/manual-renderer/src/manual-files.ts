import { closure, type Workspace } from '@plt/collection-graph';
import { planManuals } from './plan.ts';

/** The sources of the workspace's manuals, and the `.scrbl` files that the scan expects them to include. */
export function manualFiles(workspace: Workspace): Set<string> {
  const sources = [...planManuals(workspace).values()].flatMap(({ manuals }) =>
    manuals.map(({ source }) => source),
  );
  return closure(
    sources,
    (file) =>
      workspace.modules.get(file)?.links.flatMap(({ to }) => (to?.endsWith('.scrbl') ? to : [])) ?? [],
  );
}
