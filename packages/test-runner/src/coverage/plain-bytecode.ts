import { INSTALLER_FIELDS, type Project, type Workspace } from '@plt/collection-graph';
import { hasInstaller, planLaunchers } from '@plt/collection-setup';

const STARTS_RACKET = /^(racket\/(system|place)|compiler\/find-exe)\b/;

export const isOwn = ({ kind, locked }: Project): boolean => kind !== 'planet' && !locked;

/**
 * Of these projects, those to compile plainly for a run with coverage. The workspace's own are spared that second
 * compiling, unless another Racket is likely to load them, which would otherwise compile their sources in memory.
 */
export function compiledPlainly(workspace: Workspace, projects: Project[]): Project[] {
  const launchers = planLaunchers(workspace);
  const isNeeded = (project: Project): boolean =>
    project.errors.length > 0 ||
    launchers.has(project) ||
    hasInstaller(project, ...INSTALLER_FIELDS) ||
    project.external.some((path) => STARTS_RACKET.test(path));
  return projects.filter(isOwn).some(isNeeded) ? projects : projects.filter((project) => !isOwn(project));
}
