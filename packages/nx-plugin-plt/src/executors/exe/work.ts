import { textOf, type Listener, type ProgramEvent } from '@plt/event-stream';
import { makeExecutables, planLaunchers, planProgram } from '@plt/setup-engine';
import { projectAt, type Work } from '../tasks.ts';

export const work: Work<object> = async (session, tasks, { finish }) => {
  const { workspace } = session;
  const plans = planLaunchers(workspace);
  const groups = tasks.map((task) => {
    const project = projectAt(session, task.root);
    const { launchers = [], errors = [] } = plans.get(project) ?? {};
    const faults = errors.map(({ message }) => message);
    if (launchers.length === 0)
      finish(task.id, 'failure', faults.length > 0 ? faults : [`${project.name} has no launcher`]);
    const programs = launchers.map((launcher) => planProgram(workspace, project, launcher));
    return { task, programs, results: [] as ProgramEvent[] };
  });
  const groupOf = new Map(
    groups.flatMap((group) => group.programs.map(({ launcher }) => [launcher.name, group])),
  );
  const conclude: Listener = (event) => {
    if (event.type !== 'program') return;
    const group = groupOf.get(event.name);
    if (!group || group.results.push(event) < group.programs.length) return;
    const isMade = group.results.every(({ status }) => status === 'success');
    finish(group.task.id, isMade ? 'success' : 'failure', group.results.flatMap(textOf));
  };
  session.events.explains.program = session.env.NX_VERBOSE_LOGGING === 'true';
  await session.events.listening(conclude, () =>
    makeExecutables(
      session,
      groups.flatMap(({ programs }) => programs),
      {
        environmentOf: ({ launcher }) => groupOf.get(launcher.name)?.task.env ?? session.env,
      },
    ),
  );
};
