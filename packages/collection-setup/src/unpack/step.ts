import { externalsOf } from '@plt/package-supply';
import type { SetupStep } from '../run.ts';
import { supplyLockedPackages } from './locked-packages.ts';

/** Fetches and unpacks the external packages that the plan names, and those that its projects need. */
export const unpackStep: SetupStep = async (run) => {
  const { session, plan, failed, results } = run;
  const involved = new Set(run.involved);
  const before = results.length;
  for (const { name, users, unpacked, fetch, unpack } of externalsOf(session)) {
    const waiting = users.filter((project) => involved.has(project));
    const needed = waiting.length > 0 || plan.unpack?.includes(name);
    if (fetch && (plan.fetch?.includes(name) || (needed && !unpacked)))
      await run.attempt(name, 'fetch', fetch);
    if (needed) await run.attempt(name, 'unpack', unpack);
    if (failed.has(name)) for (const user of waiting) failed.add(user.name);
  }
  if (results.slice(before).some(({ summary }) => summary)) await session.reload();
  if (session.catalog.lock) await supplyLockedPackages(run, session.catalog.lock);
};
