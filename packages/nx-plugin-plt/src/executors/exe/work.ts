import { textOf, type Listener, type ProgramEvent } from '@plt/event-stream';
import { makeExecutables, planLaunchers, planProgram } from '@plt/setup-engine';
import { projectAt, type Work } from '../jobs.ts';

export const work: Work<object> = async (session, jobs, { finish }) => {
  const { workspace } = session;
  const plans = planLaunchers(workspace);
  const tasks = jobs.map((job) => {
    const project = projectAt(session, job.root);
    const { launchers = [], errors = [] } = plans.get(project) ?? {};
    const faults = errors.map(({ message }) => message);
    if (launchers.length === 0)
      finish(job.id, 'failure', faults.length > 0 ? faults : [`${project.name} has no launcher`]);
    const programs = launchers.map((launcher) => planProgram(workspace, project, launcher));
    return { job, programs, results: [] as ProgramEvent[] };
  });
  const taskOf = new Map(tasks.flatMap((task) => task.programs.map(({ launcher }) => [launcher.name, task])));
  const conclude: Listener = (event) => {
    if (event.type !== 'program') return;
    const task = taskOf.get(event.name);
    if (!task || task.results.push(event) < task.programs.length) return;
    const isMade = task.results.every(({ status }) => status === 'success');
    finish(task.job.id, isMade ? 'success' : 'failure', task.results.flatMap(textOf));
  };
  session.events.explains.program = session.env.NX_VERBOSE_LOGGING === 'true';
  await session.events.listening(conclude, () =>
    makeExecutables(
      session,
      tasks.flatMap(({ programs }) => programs),
      {
        environmentOf: ({ launcher }) => taskOf.get(launcher.name)?.job.env ?? session.env,
      },
    ),
  );
};
