import type { Session } from '../../session/session.ts';
import { Freshness } from './freshness.ts';
import { ModuleCache } from './module-cache.ts';
import { expectedImports, preload } from './preload.ts';

/** Starts a worker if a module has been edited into what the store has never had. It reads no workspace bytecode. */
export async function startAhead(session: Session): Promise<void> {
  const inputs = await session.registerIfInstalled();
  if (!inputs) return;
  const freshness = new Freshness(inputs, { repairs: false });
  const cache = new ModuleCache(freshness, session.store);
  for (const file of freshness.recorded) {
    const source = inputs.hash(file);
    if (source === '' || source === freshness.records.get(file)?.source || (await cache.isKnownHere(file)))
      continue;
    const pool = await session.workers.pool(inputs.installation.toolchain, session.options);
    return preload(pool.take(0), expectedImports(file, freshness), freshness);
  }
}
