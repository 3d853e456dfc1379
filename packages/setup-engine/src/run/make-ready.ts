// Builds what some modules need in order to run, and no more: a fault in any other module does not stop them.
import { rmSync } from 'node:fs';
import { closure, INSTALLER_FIELDS, type Project } from '@plt/collection-graph';
import {
  build,
  compileToRun,
  decisive,
  hasInstaller,
  Placement,
  recordRacket,
  type Runnable,
  startAhead,
} from '@plt/collection-setup';
import { failureMessages } from '@plt/event-stream';
import type { Environment } from '@plt/racket-bridge';
import { projectsBeneath } from '@plt/test-runner';
import { UserError } from '@plt/user-error';
import type { Session } from '@plt/workspace-session';
import { setupPlan } from '../plan/needs.ts';

export interface Needs {
  /** They must compile. */
  modules: string[];
  /** They are compiled too, but only loading one that is broken is a fault. */
  likely?: string[];
  /** Its launchers are written. */
  launching?: Project;
}

/** Gives the environment in which to start Racket. Throws the errors of the build. */
export async function makeReady(
  session: Session,
  { modules, likely = [], launching }: Needs,
): Promise<Environment> {
  await startAhead(session);
  const owners = [...modules, ...likely].map((file) => session.workspace.ownerOf(file));
  const projects = projectsBeneath(
    session,
    [...owners, ...(launching ? [launching] : [])].map((project) => ({ project })),
  );
  const plan = {
    ...setupPlan(session, projects.filter(needsWholeSetup), false),
    // Naming a project for this step also unpacks what it requires.
    'pre-install-collection': projects.map(({ name }) => name),
    launcher: launching ? [launching.name] : [],
  };
  const results = await build(session, plan, { silent: true });
  refuse(failureMessages(decisive(session, results)));
  for (const { status, messages } of results) if (status === 'success') messages.forEach(session.events.emit);

  const { workspace } = session;
  // The scan also knows of modules that are loaded only at run time, as by `lazy-require`.
  const linked = (file: string): string[] =>
    (workspace.modules.get(file)?.links ?? []).flatMap(({ role, to }) => (role !== 'include' && to) || []);
  const all = [...closure([...modules, ...likely], linked)];
  const runnable = await session.exclusively(async () => {
    const done = await compileToRun(session, { modules: all });
    removeHidingBytecode(done, all);
    recordRacket(session.root, done.inputs.installation.toolchain);
    return done;
  });
  refuse(modules.flatMap((file) => runnable.failures.get(file) ?? []));
  return runnable.env;
}

/** An installer may load any module of its collection, and outside code is compiled only as far as it is reached. */
function needsWholeSetup(project: Project): boolean {
  const { locked, archive, kind, errors } = project;
  return (
    Boolean(locked ?? archive) ||
    kind === 'planet' ||
    errors.length > 0 ||
    hasInstaller(project, ...INSTALLER_FIELDS)
  );
}

/** Racket looks beside a source first, where there may be bytecode of another tool, or of another environment. */
function removeHidingBytecode({ inputs, importsOf, bytecodeOf }: Runnable, modules: string[]): void {
  const beside = new Placement(inputs.workspace, inputs.installation.toolchain, 'setup');
  for (const file of closure(modules, importsOf)) {
    if (bytecodeOf(file) === beside.fileOf(file, 'zo')) continue;
    for (const suffix of ['zo', 'dep'] as const)
      rmSync(inputs.hashes.absolute(beside.fileOf(file, suffix)), { force: true });
  }
}

function refuse(errors: string[]): void {
  if (errors.length > 0) throw new UserError([...new Set(errors)].join('\n'));
}
