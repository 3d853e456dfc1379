import { child, follow } from '@plt/workspace-files';
import { spellings } from '../scan/module-path.ts';
import type { Project } from '../workspace.ts';
import { collecting } from './info-files.ts';

export const INSTALLER_FIELDS = [
  'pre-install-collection',
  'install-collection',
  'post-install-collection',
] as const;

export function hasPreInstaller({ infos }: Project): boolean {
  return infos.some(({ info }) => info.fields.includes('pre-install-collection'));
}

/** Some of its files may be missing until a download, a pre-installer or a target of the user's has made them. */
export function isProduced(project: Project): boolean {
  const { kind, files, root } = project;
  return kind === 'planet' || hasPreInstaller(project) || files.includes(child(root, 'project.json'));
}

/** An installer may be omitted from compiling, yet what it requires must be ready when it runs. */
export function installerModules(project: Project, root: string): string[] {
  return project.infos.flatMap(({ info, directory }) =>
    INSTALLER_FIELDS.flatMap((field) => collecting(project.errors, () => info.string(field)) ?? []).flatMap(
      (path) => spellings(follow(root, directory, path)),
    ),
  );
}
