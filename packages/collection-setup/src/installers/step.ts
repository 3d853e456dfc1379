import type { Project } from '@plt/collection-graph';
import { sha1 } from '@plt/workspace-files';
import { type Session, unitsFor, withDependents } from '@plt/workspace-session';
import { openFreshness, tidyBytecode } from '../compile/compile.ts';
import type { Freshness } from '../compile/freshness.ts';
import { compileIn } from '../compile/step.ts';
import type { InstallerField, Run, SetupStep } from '../run.ts';
import { removeOrphans } from '../tidy.ts';
import { hasInstaller, runInstallers } from './installers.ts';

/** A pre-installer runs after its dependencies are compiled, and may change the graph for those that follow. */
export const preInstallStep: SetupStep = async (run) => {
  const field = 'pre-install-collection';
  if (!allows(run, field)) return;
  const { session, digests } = run;
  for (const { name } of run.involved.filter((project) => hasInstaller(project, field))) {
    const project = session.workspace.project(name);
    if (!project) continue;
    const { dependencies } = session.workspace.unitOf(project);
    if (run.plan.compile) {
      const names = dependencies.map((dependency) => dependency.name);
      await compileIn(run, unitsFor(session.workspace, names));
      if (dependencies.some((dependency) => !digests.has(dependency))) run.failed.add(name);
    }
    await run.attempt(name, field, async (draft) => {
      const done = await runInstallers(session, project, field, {
        bytecode: bytecodeFor(await openFreshness(session, false), project, field),
        beforeRunning: () => dropStaleBytecode(session, name),
        messages: draft.messages,
      });
      draft.ran = done === 'ran';
      if (done) await removeOrphans(session);
      return done && `${done} the pre-installer`;
    });
  }
};

export const installStep: SetupStep = async (run) => {
  const { session } = run;
  // A locked package's info files are unknown until it is fetched, so no plan can name its installers.
  const locked = run.involved.flatMap(({ name, locked }) => (locked ? name : []));
  const asked = new Set([...(run.plan['install-collection'] ?? []), ...locked]);
  const fields = (['install-collection', 'post-install-collection'] as const).filter((field) =>
    allows(run, field),
  );
  for (const unit of unitsFor(session.workspace, asked)) {
    for (const project of unit.projects.filter(
      (each) => asked.has(each.name) && hasInstaller(each, ...fields),
    )) {
      if (withDependents(session.workspace, run.failed).has(project.name)) run.failed.add(project.name);
      await run.attempt(project.name, 'install-collection', async (draft) => {
        const beforeRunning = (): Promise<void> => dropStaleBytecode(session, project.name);
        const setting = {
          bytecode: bytecodeFor(await openFreshness(session, false), project, 'install-collection'),
          beforeRunning,
          messages: draft.messages,
        };
        const done = [];
        for (const field of fields) done.push(await runInstallers(session, project, field, setting));
        const most = done.includes('ran') ? 'ran' : done.find(Boolean);
        draft.ran = most === 'ran';
        return most && `${most} the installer`;
      });
    }
  }
};

function allows({ options }: Run, field: InstallerField): boolean {
  return options.installers?.includes(field) ?? true;
}

/** Stands for the compiled code that an installer can use. A unit's digest would also cover data files, which it may write. */
export function bytecodeFor(freshness: Freshness, project: Project, field: InstallerField): string {
  const { workspace } = freshness.inputs;
  const unit = workspace.unitOf(workspace.project(project.name) ?? project);
  const names = (field === 'pre-install-collection' ? unit.dependencies : [unit]).map(({ name }) => name);
  const modules = unitsFor(workspace, names).flatMap(({ projects }) =>
    projects.flatMap((each) => each.modules),
  );
  freshness.check(modules);
  return sha1(JSON.stringify(modules.map((file) => freshness.stamps.get(file)?.hash)));
}

/** Racket would load stale bytecode as readily as current, so it goes before any of the user's code runs. */
async function dropStaleBytecode(session: Session, name: string): Promise<void> {
  const freshness = await openFreshness(session);
  tidyBytecode(
    freshness,
    unitsFor(session.workspace, [name]).flatMap(({ projects }) => projects),
  );
}
