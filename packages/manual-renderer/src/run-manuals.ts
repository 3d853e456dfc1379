// Under Nx, a `test` task cannot wait for the `docs` task, which may not have started. So whichever comes first renders a
// manual, and the other finds it in the store.
import { rmSync } from 'node:fs';
import { withLock } from '@plt/atomic-file';
import type { Project } from '@plt/collection-graph';
import { makeRunFolder } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { isUserFault } from '@plt/user-error';
import { STATE_FOLDER } from '@plt/workspace-files';
import { type Session, slug } from '@plt/workspace-session';
import type { Manual } from './plan.ts';
import type { RenderingOptions } from './rendering.ts';

/** Runs `work` while no other task renders these projects' manuals. */
export function withManualsLocked<Result>(
  { root }: Session,
  projects: Project[],
  work: () => Promise<Result>,
): Promise<Result> {
  const names = [...new Set(projects.map(({ name }) => slug(name)))].sort();
  const locked = ([name, ...rest]: string[]): Promise<Result> =>
    name === undefined ? work() : withLock(join(root, STATE_FOLDER, 'rendering', name), () => locked(rest));
  return locked(names);
}

/**
 * Renders the manuals with these sources into the store, unless they are there, and publishes nothing. Gives the files
 * that rendering has run without a check. A manual that fails gives none.
 */
export async function runManuals(
  session: Session,
  sources: ReadonlySet<string>,
  options: RenderingOptions,
): Promise<Set<string>> {
  const [{ Rendering }, inputs] = await Promise.all([import('./rendering.ts'), session.register()]);
  const staging = makeRunFolder(session.root);
  const rendering = new Rendering(session, inputs, staging, options);
  const manuals = rendering.references.manuals.filter(({ source }) => sources.has(source));
  const filesOf = async (manual: Manual): Promise<string[]> => {
    try {
      const { pages } = await rendering.pagesOf(manual);
      const milliseconds = rendering.milliseconds.get(manual);
      if (milliseconds !== undefined)
        session.events.emit({
          type: 'manual',
          file: manual.source,
          project: manual.project.name,
          status: 'success',
          milliseconds,
          messages: [],
        });
      return pages.ranWithoutTests;
    } catch (error) {
      if (!isUserFault(error)) throw error;
      return [];
    }
  };
  try {
    const projects = manuals.map(({ project }) => project);
    return await withManualsLocked(session, projects, async () => {
      rendering.expect(manuals);
      return new Set((await Promise.all(manuals.map(filesOf))).flat());
    });
  } finally {
    await rendering.close();
    rmSync(staging, { recursive: true, force: true });
  }
}
