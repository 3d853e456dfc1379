// What Nx knows of a project besides its targets: its type, its tags, its named input, and how `nx release` versions it.
import type { NxJsonConfiguration, ProjectConfiguration } from '@nx/devkit';
import type { Project, Workspace } from '@plt/collection-graph';
import type { OwnPackage } from '@plt/setup-engine';
import { child } from '@plt/workspace-files';
import type { ReleasedPackage } from '../release/released-package.ts';
import { ALL_DIGESTS, BYTECODE_INPUT, bytecodeInput } from './bytecode-input.ts';
import type { TargetContext } from './target-context.ts';

const RACKET_TAG = 'lang:racket';

export const ARCHIVE_TRAITS: Partial<ProjectConfiguration> = {
  projectType: 'library',
  tags: [RACKET_TAG],
  namedInputs: { [BYTECODE_INPUT]: [ALL_DIGESTS] },
};

export function projectTraits(
  { workspace, launchers }: TargetContext,
  project: Project,
  packages: OwnPackage[] | undefined,
  { release }: NxJsonConfiguration,
): Partial<ProjectConfiguration> {
  const traits: Partial<ProjectConfiguration> = {
    projectType: launchers.has(project) ? 'application' : 'library',
    tags: [RACKET_TAG, ...(packages ? ['racket:package'] : [])],
    namedInputs: { [BYTECODE_INPUT]: bytecodeInput(workspace, project) },
  };
  if (!packages) return traits;
  const racketPackages = packages.map(({ name, infoFile }): ReleasedPackage => ({ name, infoFile }));
  // A project's setting would win over the one in nx.json, and over Nx's default for an npm package.
  const isChosen =
    JSON.stringify(release ?? {}).includes('"versionActions"') || isNpmPackage(workspace, project);
  return {
    ...traits,
    metadata: { racketPackages },
    ...(!isChosen && { release: { version: { versionActions: 'nx-plugin-plt/release' } } }),
  };
}

function isNpmPackage({ tree, nxFolders }: Workspace, { root }: Project): boolean {
  const file = child(root, 'package.json');
  return (
    nxFolders.includes(root) &&
    tree.has(file) &&
    !/"private"\s*:\s*true/.test(Buffer.from(tree.read(file)).toString())
  );
}
