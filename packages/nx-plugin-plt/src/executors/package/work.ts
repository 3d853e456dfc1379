import { createPackage, packagesByProject, type PackageOptions } from '@plt/setup-engine';
import { UserError } from '@plt/user-error';
import { eachProject, type Work } from '../tasks.ts';

/** The collections of one package share its archive, so it is written once. */
export const work: Work<PackageOptions> = (session, tasks, output, setup) => {
  const packages = packagesByProject(session.workspace);
  const made = new Map<string, Promise<string>>();
  return eachProject<PackageOptions>(async (_session, project, { options: { catalog } }) => {
    const lines = [];
    for (const own of packages.get(project) ?? []) {
      const key = `${own.root} ${catalog}`;
      const line = made.get(key) ?? createPackage(session, own, { catalog });
      made.set(key, line);
      lines.push(await line);
    }
    if (lines.length > 0) return lines.join('\n');
    throw new UserError(`${project.name} is in no package`, { hint: 'define `deps` in its info file' });
  })(session, tasks, output, setup);
};
