// `plt docs`: sets up what the manuals depend on, and renders them.
import { build } from '@plt/collection-setup';
import { ManualLinks, planManuals, renderDocs } from '@plt/manual-renderer';
import { UserError } from '@plt/user-error';
import { blockedBy, projectsNamed, type Session } from '@plt/workspace-session';
import { setupPlan } from './setup.ts';

export interface ManualsOptions {
  /** Default: all that have manuals. */
  collections?: string[];
  /** A warning fails. */
  strict?: boolean;
  signal?: AbortSignal;
}

/** Says whether all went well, what the manuals have read, and what they have written apart from their pages. */
export async function renderManuals(
  session: Session,
  { collections = [], strict, signal }: ManualsOptions,
): Promise<{ success: boolean; inputs: string[]; written: string[] }> {
  const { workspace } = session;
  const plans = planManuals(workspace);
  const named = collections.flatMap((name) => {
    const found = projectsNamed(workspace, name).filter((project) => plans.has(project));
    if (found.length > 0) return found;
    throw new UserError(`\`${name}\` has no manual`, {
      hint: `list one in its info file, as in (define scribblings '(("scribblings/${name}.scrbl" ())))`,
    });
  });
  const chosen = collections.length > 0 ? [...new Set(named)] : [...plans.keys()];
  if (chosen.length === 0) session.events.notice('no collection has a `scribblings` field');
  const links = new ManualLinks(workspace, plans);
  const needed = links.needs(chosen.flatMap((project) => links.linkedFrom(project)));
  const steps = await build(session, setupPlan(session, needed, false));
  const blocked = blockedBy(workspace, steps);

  // An installer may have made files, so the projects are looked up again.
  const ready = chosen
    .filter((project) => links.needs(links.linkedFrom(project)).every(({ name }) => !blocked.has(name)))
    .flatMap(({ name }) => session.workspace.project(name) ?? []);
  const { results, written } = await renderDocs(session, ready, {
    strict: new Set(strict ? ready : []),
    signal,
  });
  return {
    success: blocked.size === 0 && results.every(({ success }) => success),
    inputs: results.flatMap(({ inputs }) => inputs),
    written,
  };
}
