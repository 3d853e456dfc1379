import type { Project } from '@plt/collection-graph';
import { showMessage } from '@plt/event-stream';
import { runPlan } from '@plt/setup-engine';
import { projectAt, type Work } from '../tasks.ts';

export interface CheckDepsOptions {
  unused?: boolean;
  fix?: boolean;
  manuals?: boolean;
}

/** A package is checked once. Its collections' tasks share the verdict, and the first of them tells the details. */
export const work: Work<CheckDepsOptions> = async (session, tasks, { finish }, setup) => {
  const kindOf = ({ unused = true, fix = false, manuals = true }: CheckDepsOptions): string =>
    `${unused} ${fix} ${manuals}`;
  for (const kind of new Set(tasks.map(({ options }) => kindOf(options)))) {
    const group = tasks.filter(({ options }) => kindOf(options) === kind);
    const projects = group.map(({ root }) => projectAt(session, root));
    const { unused = true, fix, manuals } = group[0]?.options ?? {};
    const choose = (): Project[] => group.map(({ root }) => projectAt(session, root));
    const { checks, faults } = await runPlan(session, { setup, check: { choose, unused, fix, manuals } });
    for (const [index, { id }] of group.entries()) {
      const name = projects[index]?.package.name;
      const { status = 'success', messages = [] } = checks.find(({ project }) => project === name) ?? {};
      const first = projects.findIndex((project) => project.package.name === name);
      const told =
        first === index ? messages.map(showMessage) : status === 'failure' ? [`see ${group[first]?.id}`] : [];
      if (status === 'skipped')
        finish(id, 'failure', [...faults, `${name} is not checked, since it does not compile`]);
      else finish(id, status, told);
    }
  }
};
