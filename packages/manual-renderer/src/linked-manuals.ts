// The other manuals that a manual links to, for the dependency check. Only rendering shows which they are.
import type { Project } from '@plt/collection-graph';
import { UserError, type Location } from '@plt/user-error';
import type { Inputs, Session } from '@plt/workspace-session';
import type { Manual } from './plan.ts';
import type { Pages } from './renderer.ts';
import { placeOfUse } from './warnings.ts';
import { withRendering } from './with-rendering.ts';

export interface ManualLink {
  from: Manual;
  /** The collection path of the other manual. */
  to: string;
  /** That one's project, if it is the workspace's. */
  project?: Project;
  /** Finds one of the references in the source. */
  locate(): Location;
}

/** `all` are the workspace's manuals. */
export function linksOf(inputs: Inputs, from: Manual, pages: Pages, all: Manual[]): ManualLink[] {
  const link = (key: string, to: string, project?: Project): ManualLink => ({
    from,
    to,
    project,
    locate: () => placeOfUse(inputs, from, key),
  });
  return [
    ...pages.linksInside.flatMap(([name, key]) =>
      all.filter((other) => other.name === name).map(({ library, project }) => link(key, library, project)),
    ),
    ...pages.linksOutside.map(([library, key]) => link(key, library)),
  ];
}

/** Renders the projects' manuals into the store, unless they are there. The site stays as it is. */
export function findLinks(
  session: Session,
  projects: Project[],
): Promise<{ links: ManualLink[]; faults: [Manual, UserError][] }> {
  return withRendering(session, projects, {}, async (rendering, inputs) => {
    const { manuals } = rendering.references;
    const wanted = manuals.filter(({ project }) => projects.some(({ name }) => name === project.name));
    const faults: [Manual, UserError][] = [];
    rendering.expect(wanted);
    const found = await Promise.all(
      wanted.map(async (manual) => {
        try {
          const { pages } = await rendering.pagesOf(manual);
          const [near] = pages.unresolved.length > 0 ? rendering.references.faultsNear(manual) : [];
          if (near) throw near[1];
          return linksOf(inputs, manual, pages, manuals);
        } catch (error) {
          if (!(error instanceof UserError)) throw error;
          faults.push([manual, error]);
          return [];
        }
      }),
    );
    return { links: found.flat(), faults };
  });
}
