import { chmodSync, closeSync, openSync, readSync, rmSync } from 'node:fs';
import { posix } from 'node:path';
import { writeIfChanged } from '@plt/atomic-file';
import { collecting, type Project, type Workspace } from '@plt/collection-graph';
import { INFO_FILE_NAMES } from '@plt/info-reader';
import { launcherFileNames, launchersOf, renderLauncher, type Launcher } from '@plt/launcher-maker';
import { join } from '@plt/system';
import { formatLocation, UserError } from '@plt/user-error';
import { namesIn, statIfPresent } from '@plt/workspace-files';
import { count, type Session } from '@plt/workspace-session';

export interface Launchers {
  launchers: Launcher[];
  errors: UserError[];
}

const SIGNATURE = 'Made by nx-plugin-plt from an info file.';

/** The launchers of each project that asks for any. A project with an error gets none. */
export function planLaunchers({ projects }: Workspace): Map<Project, Launchers> {
  const plans = new Map<Project, Launchers>();
  const claims = new Map<string, { project: Project; launcher: Launcher; plan: Launchers }>();
  for (const project of projects.filter(({ kind, locked }) => kind !== 'planet' && !locked)) {
    const plan: Launchers = { launchers: [], errors: [] };
    plan.launchers = project.infos.flatMap(
      ({ info, collection }) => collecting(plan.errors, () => launchersOf(info, collection)) ?? [],
    );
    if (plan.launchers.length + plan.errors.length > 0) plans.set(project, plan);
    for (const launcher of plan.launchers) {
      const first = claims.get(launcher.name);
      claims.set(launcher.name, first ?? { project, launcher, plan });
      if (!first) continue;
      const claimants = `${first.project.name} (${formatLocation(first.launcher.location)}) and ${project.name}`;
      const clash = new UserError(`the launcher \`${launcher.name}\` is claimed by both ${claimants}`, {
        location: launcher.location,
        hint: 'rename one of the two launchers',
      });
      for (const { errors } of new Set([first.plan, plan])) errors.push(clash);
    }
  }
  for (const plan of plans.values()) if (plan.errors.length > 0) plan.launchers = [];
  return plans;
}

export function launcherFiles(bin: string, { launchers }: Launchers): string[] {
  return launchers.flatMap(launcherFileNames).map((name) => `${bin}/${name}`);
}

export function writeLaunchers(
  { root, options }: Session,
  { launchers, errors }: Launchers,
): string | undefined {
  if (errors.length > 0) throw new UserError(errors.map(({ message }) => message).join('\n'));
  const { bin } = options.outputs;
  const placement = { rootFromBin: posix.relative(`/${bin}`, '/'), racket: options.racket };
  const written = launchers.filter((launcher) => {
    const changes = renderLauncher(launcher, placement).map(({ name, content, mode }) => {
      const file = join(root, bin, name);
      const changed = writeIfChanged(file, content, mode);
      if (mode & 0o100 & ~(statIfPresent(file)?.mode ?? 0)) chmodSync(file, mode);
      return changed;
    });
    return changes.includes(true);
  });
  if (written.length === 0) return undefined;
  return `made ${count(written.length, 'launcher')}: ${written.map(({ name }) => `${bin}/${name}`).join(', ')}`;
}

/** Removes the launchers that no info file asks for any longer. Other programs' files in the folder stay. */
export function removeStaleLaunchers({ root, options, workspace }: Session): void {
  const { bin } = options.outputs;
  const names = namesIn(join(root, bin));
  if (names.length === 0) return;
  const plans = [...planLaunchers(workspace).values()];
  // While an info file or an archive is broken, it is not known which launchers it asks for.
  const faults = [...workspace.projects, ...plans].flatMap(({ errors }) => errors);
  if (faults.some(isInInfoFile) || workspace.archives.some(({ error }) => error)) return;
  const wanted = new Set(plans.flatMap((plan) => launcherFiles(bin, plan)));
  for (const file of names.map((name) => `${bin}/${name}`)) {
    if (!wanted.has(file) && !file.endsWith('.tmp') && isOurs(join(root, file)))
      rmSync(join(root, file), { force: true });
  }
}

function isInInfoFile({ location }: UserError): boolean {
  return location === undefined || INFO_FILE_NAMES.includes(posix.basename(location.file));
}

function isOurs(file: string): boolean {
  if (!statIfPresent(file)?.isFile()) return false;
  const start = Buffer.alloc(200);
  const descriptor = openSync(file, 'r');
  try {
    readSync(descriptor, start);
    return start.includes(SIGNATURE);
  } finally {
    closeSync(descriptor);
  }
}
