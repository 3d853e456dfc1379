// Whether an installer would run, from this checkout's record and the store alone.
import { whyRun, type Miss } from '@plt/action-cache';
import { collecting, INSTALLER_FIELDS } from '@plt/collection-graph';
import type { Session } from '@plt/workspace-session';
import type { Freshness } from '../compile/freshness.ts';
import { InstallState } from './install-state.ts';
import { installerAction, installersOf, lastRunOf } from './installers.ts';
import { bytecodeFor } from './step.ts';

export interface InstallerForecast {
  /** What the module provides it as. */
  name: string;
  /** Its last run in this checkout still stands. */
  stands: boolean;
  /** Why it would run. */
  miss?: Miss;
}

/** For each installer that a module provides. */
export async function explainInstallers(
  session: Session,
  freshness: Freshness,
  file: string,
): Promise<InstallerForecast[]> {
  const project = session.workspace.ownerOf(file);
  if (!project) return [];
  const forecasts: InstallerForecast[] = [];
  for (const field of INSTALLER_FIELDS)
    for (const installer of collecting([], () => [...installersOf(session, project, field)]) ?? []) {
      if (installer.module !== file) continue;
      const action = await installerAction(
        session,
        project,
        installer,
        bytecodeFor(freshness, project, field),
      );
      const { standing, change } = lastRunOf(new InstallState(session, project), project, installer, action);
      const stands = standing !== undefined && standing.uncacheable?.kind !== 'unseen';
      const miss = stands ? undefined : await whyRun(action);
      forecasts.push({ name: installer.name, stands, miss: miss && (change ?? miss) });
    }
  return forecasts;
}
