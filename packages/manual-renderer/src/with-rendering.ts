import { rmSync } from 'node:fs';
import type { Project } from '@plt/collection-graph';
import { build } from '@plt/collection-setup';
import { makeRunFolder } from '@plt/racket-bridge';
import { type Inputs, type Session, unitsFor } from '@plt/workspace-session';
import { ManualLinks } from './links.ts';
import { planManuals } from './plan.ts';
import type { Rendering, RenderingOptions } from './rendering.ts';

/** For a step that needs the manuals of `projects` and has not had them set up. Default: all manuals. */
export async function withRendering<Result>(
  session: Session,
  projects: Project[] | undefined,
  options: RenderingOptions,
  work: (rendering: Rendering, inputs: Inputs) => Promise<Result>,
): Promise<Result> {
  const { workspace } = session;
  const plans = planManuals(workspace, options.documents);
  const links = new ManualLinks(workspace, plans);
  const loaded = projects
    ?.flatMap(({ name }) => workspace.project(name) ?? [])
    .flatMap((project) => links.linkedFrom(project));
  const compile = links.needs(loaded ?? plans.keys()).map(({ name }) => name);
  const installed = unitsFor(workspace, compile)
    .flatMap((unit) => unit.projects)
    .flatMap(({ kind, name }) => (kind === 'planet' ? [] : name));
  // A collection that fails here fails its manuals below.
  await build(session, { compile, 'install-collection': installed }, { amongTasks: true, silent: true });
  const [{ Rendering }, inputs] = await Promise.all([import('./rendering.ts'), session.register()]);
  const staging = makeRunFolder(session.root);
  const rendering = new Rendering(session, inputs, staging, options);
  try {
    return await work(rendering, inputs);
  } finally {
    await rendering.close();
    rmSync(staging, { recursive: true, force: true });
  }
}
