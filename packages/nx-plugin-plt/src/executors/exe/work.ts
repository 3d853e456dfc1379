import { makeExecutables, planLaunchers, planProgram, type ExeResult } from '@plt/setup-engine';
import { projectAt, type Work } from '../jobs.ts';

export const work: Work<object> = async (session, jobs, { finish, log }) => {
  const { workspace } = session;
  const plans = planLaunchers(workspace);
  const tasks = jobs.map((job) => {
    const project = projectAt(session, job.root);
    const { launchers = [], errors = [] } = plans.get(project) ?? {};
    const faults = errors.map(({ message }) => message);
    if (launchers.length === 0)
      finish(job.id, 'failure', faults.length > 0 ? faults : [`${project.name} has no launcher`]);
    const programs = launchers.map((launcher) => planProgram(workspace, project, launcher));
    return { job, programs, results: [] as ExeResult[] };
  });
  const taskOf = new Map(tasks.flatMap((task) => task.programs.map((program) => [program, task])));
  await makeExecutables(session, [...taskOf.keys()], {
    verbose: session.env.NX_VERBOSE_LOGGING === 'true',
    environmentOf: (program) => taskOf.get(program)?.job.env ?? session.env,
    reporter: { notice: log },
    finished(result) {
      const task = taskOf.get(result.program);
      if (!task || task.results.push(result) < task.programs.length) return;
      const status = task.results.every(({ success }) => success) ? 'success' : 'failure';
      finish(
        task.job.id,
        status,
        task.results.flatMap(({ messages }) => messages),
      );
    },
  });
};
