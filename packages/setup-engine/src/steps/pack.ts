import { basename, join, resolve } from 'node:path';
import ignore from 'ignore';
import { below, workspacePath, type Project } from '@plt/collection-graph';
import { UserError } from '@plt/sexp';
import type { Options } from '../options.ts';
import type { Session } from '../session.ts';
import { findCollectionIn } from './collection-lookup.ts';
import { InstallState, ownFiles } from './install-state.ts';

export interface PackOptions {
  /** From the workspace root. */
  outputPath?: string;
  /** Default: the info file's `name`, or the collection's. */
  name?: string;
  /** The archive installs over an existing copy of the collection. */
  replace?: boolean;
  /** More collections to set up after unpacking, such as `net/url`. */
  setup?: string[];
  includeCompiled?: boolean;
  /** Files to leave out, as `.gitignore` patterns from the collection's folder. */
  exclude?: string[];
}

export function archivePath({ outputs }: Options, { name }: Project): string {
  return `${outputs.plt}/${name.replaceAll('/', '-')}.plt`;
}

export async function packProject(
  session: Session,
  project: Project,
  options: PackOptions = {},
): Promise<string> {
  const { root, workspace } = session;
  const { collection } = project;
  if (collection === undefined)
    throw new UserError(`${project.name} is a PLaneT package, and has its archive already`);
  const { packCollectionsPlt, stdFilter } = await import('@plt/archive-format');
  const output = options.outputPath ?? archivePath(session.options, project);
  const excluded = ignore({ ignorecase: false }).add(options.exclude ?? []);
  // What an installer has made here would not be in a clean checkout.
  const generated = new Set(new InstallState(session, project).created);
  const own = new Set([...ownFiles(project), ...project.directories, 'compiled']);
  const filter = (absolute: string): boolean => {
    const path = workspacePath(root, absolute);
    if (path === project.root) return true;
    // The workspace root also holds Nx's files, installed packages and outputs.
    if (project.root === '.' && !path.includes('/') && !own.has(path)) return false;
    if (generated.has(path) || [...session.options.outputFolders, ...session.options.collects].includes(path))
      return false;
    const suffix = workspace.tree.hasFolder(path) ? '/' : '';
    return (
      basename(path) !== 'node_modules' &&
      stdFilter(path) &&
      !excluded.ignores(below(project.root, path) + suffix)
    );
  };
  await packCollectionsPlt(
    resolve(root, output),
    options.name,
    [{ collection: [collection], directory: join(root, project.root) }],
    {
      replace: options.replace,
      extraSetupCollections: options.setup?.map((name) => name.split('/')),
      includeCompiled: options.includeCompiled,
      findCollection: findCollectionIn(workspace),
      filter,
    },
  );
  return `packed ${output}`;
}
