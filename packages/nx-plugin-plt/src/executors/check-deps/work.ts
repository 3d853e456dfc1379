import { showMessage } from '@plt/event-stream';
import { checkDeps } from '@plt/setup-engine';
import { projectAt, type Work } from '../jobs.ts';

export interface CheckDepsOptions {
  unused?: boolean;
  fix?: boolean;
  manuals?: boolean;
}

/** A package is checked once. Its collections' tasks share the verdict, and the first of them tells the details. */
export const work: Work<CheckDepsOptions> = async (session, jobs, { finish }) => {
  const kindOf = ({ unused = true, fix = false, manuals = true }: CheckDepsOptions): string =>
    `${unused} ${fix} ${manuals}`;
  for (const kind of new Set(jobs.map(({ options }) => kindOf(options)))) {
    const group = jobs.filter(({ options }) => kindOf(options) === kind);
    const projects = group.map(({ root }) => projectAt(session, root));
    const { unused = true, fix, manuals } = group[0]?.options ?? {};
    const checks = await checkDeps(session, projects, {
      unused,
      fix,
      manuals,
    });
    for (const [index, { id }] of group.entries()) {
      const name = projects[index]?.package.name;
      const { status = 'success', messages = [] } = checks.find(({ project }) => project === name) ?? {};
      const first = projects.findIndex((project) => project.package.name === name);
      const told =
        first === index ? messages.map(showMessage) : status === 'failure' ? [`see ${group[first]?.id}`] : [];
      finish(id, status, told);
    }
  }
};
