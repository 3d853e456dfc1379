// `plt exe`: sets up what the programs depend on, and makes their folders.
import type { Workspace } from '@plt/collection-graph';
import { build, planLaunchers } from '@plt/collection-setup';
import { makeExecutables, planProgram, type Program } from '@plt/shipping';
import { UserError } from '@plt/user-error';
import type { Session } from '@plt/workspace-session';
import { setupPlan } from '../plan/needs.ts';

/** `names` are launchers, or projects for all of theirs; none means all. Says whether all went well. */
export async function shipPrograms(session: Session, names: string[]): Promise<boolean> {
  const { programs, faults } = programsNamed(session.workspace, names);
  for (const text of faults) session.events.fail(text);
  const needed = programs.flatMap(({ projects }) => projects);
  const steps = await build(session, setupPlan(session, needed, false));
  const failed = new Set(steps.flatMap(({ project, status }) => (status === 'success' ? [] : project)));
  // Fetching a package or running an installer may have brought more files.
  const ready = programsNamed(session.workspace, names).programs.filter(
    ({ projects }) => !projects.some(({ name }) => failed.has(name)),
  );
  const results = await makeExecutables(session, ready);
  return faults.length + failed.size === 0 && results.every(({ status }) => status === 'success');
}

function programsNamed(workspace: Workspace, names: string[]): { programs: Program[]; faults: string[] } {
  const plans = [...planLaunchers(workspace)];
  const all = plans.flatMap(([project, { launchers }]) =>
    launchers.map((launcher) => ({ project, launcher })),
  );
  const meant = (name: string): typeof all => {
    const exact = all.filter(({ launcher }) => launcher.name === name);
    return exact.length > 0 ? exact : all.filter(({ project }) => project.name === name);
  };
  const unknown = names.find((name) => meant(name).length === 0);
  // A launcher may be unknown because its info file is broken.
  const errors = [
    ...plans.flatMap(([, plan]) => plan.errors),
    ...workspace.projects.flatMap((each) => each.errors),
  ];
  const faults =
    names.length === 0 || unknown !== undefined ? [...new Set(errors.map(({ message }) => message))] : [];
  if (unknown !== undefined || all.length === 0) {
    const { message } = new UserError(
      `this workspace has no launcher${unknown === undefined ? '' : ` \`${unknown}\``}`,
      {
        hint:
          all.length > 0
            ? `it has ${all.map(({ launcher }) => launcher.name).join(', ')}`
            : 'define `racket-launcher-names` and `racket-launcher-libraries` in an info file',
      },
    );
    throw new UserError([...faults, message].join('\n'));
  }
  const chosen = names.length === 0 ? all : [...new Set(names.flatMap(meant))];
  return {
    programs: chosen.map(({ project, launcher }) => planProgram(workspace, project, launcher)),
    faults,
  };
}
