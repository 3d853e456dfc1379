import type { Session } from '@plt/workspace-session';
import { Freshness } from './freshness.ts';
import { ModuleCache } from './module-cache.ts';
import { expectedThroughStale, preload } from './preload.ts';

/**
 * Starts a worker if a module has been edited into what the store has never had, so that Racket loads that module's
 * libraries while the others are checked. A source that had to be `scanned` is new or edited, unless all were.
 */
export async function startAhead(session: Session, scanned = session.workspace.scanned): Promise<void> {
  const { modules, projects } = session.workspace;
  // Registering a fresh checkout would end a worker that had started before it.
  const inputs = scanned.length > 0 && scanned.length < modules.size && (await session.registerIfInstalled());
  if (!inputs) return;
  const freshness = new Freshness(inputs, { repairs: false });
  const cache = new ModuleCache(freshness, session.store);
  const reached = new Set(projects.flatMap((project) => project.reached));
  const compiled = scanned.filter((file) => reached.has(file));
  for (const file of compiled.length > 0 ? compiled : scanned) {
    if (await cache.isKnownHere(file)) continue;
    const pool = await session.workers.pool(inputs.installation.toolchain, session.options);
    // A manual or an omitted test may not be asked for.
    return preload(pool.take(0), compiled.length > 0 ? expectedThroughStale(file, freshness) : [], freshness);
  }
}
