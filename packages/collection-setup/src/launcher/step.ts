import type { SetupStep } from '../run.ts';
import { planLaunchers, writeLaunchers } from './launchers.ts';

export const launcherStep: SetupStep = async (run) => {
  const asked = new Set(run.plan.launcher);
  for (const [{ name }, launchers] of asked.size > 0 ? planLaunchers(run.session.workspace) : []) {
    if (asked.has(name)) await run.attempt(name, 'launcher', () => writeLaunchers(run.session, launchers));
  }
};
