// `plt docs`: sets up what the manuals depend on, and renders them.
import { planManuals } from '@plt/manual-renderer';
import { UserError } from '@plt/user-error';
import { projectsNamed, type Session } from '@plt/workspace-session';
import type { ManualsOf } from '../plan/plan.ts';
import { runPlan } from '../plan/run-plan.ts';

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
  const choose = (): ManualsOf[] =>
    chosen
      .flatMap(({ name }) => session.workspace.project(name) ?? [])
      .map((project) => ({ project, strict }));
  const { blocked, manuals, written } = await runPlan(session, {
    setup: 'needed',
    manuals: { choose },
    signal,
  });
  const results = [...manuals.values()];
  return {
    success:
      blocked.size === 0 && results.length === chosen.length && results.every(({ success }) => success),
    inputs: results.flatMap(({ inputs }) => inputs),
    written,
  };
}
