import type { TargetConfiguration } from '@nx/devkit';
import type { Project } from '@plt/collection-graph';
import { isChecked } from '@plt/setup-engine';
import { allFiles, DIGESTS, literal, NO_NPM_PACKAGES } from './globs.ts';
import { after, described, type TargetContext } from './target-context.ts';

/** The verdict rests on other packages' `implies` and on the installation, and is quick to reach, so it is not cached. */
export function checkDepsTarget(context: TargetContext, project: Project): TargetConfiguration | undefined {
  const { workspace } = context;
  if (!isChecked(workspace, project)) return undefined;
  const declared = workspace.packages.filter(({ name }) => project.package.dependencies.includes(name));
  return {
    executor: 'nx-plugin-plt:check-deps',
    ...described("Check the package's `deps` and `build-deps` against what its modules import"),
    cache: false,
    dependsOn: after(context, 'compile', context.skipsCompile ? [] : [project]),
    inputs: [
      ...allFiles(project, { prose: false }),
      ...[project.package, ...declared].map(({ root }) => `${literal(root)}/info.{rkt,ss}`),
      context.skipsCompile ? '^default' : DIGESTS,
      NO_NPM_PACKAGES,
    ],
    outputs: [],
  };
}
