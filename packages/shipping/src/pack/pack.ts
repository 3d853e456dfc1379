import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import type { FileFilter } from '@plt/archive-format';
import { writeIfChanged } from '@plt/atomic-file';
import { declarationsOf, RACKET } from '@plt/catalog-client';
import { collecting, ownFiles, packedMarker, type Project, UNPACKED_MARKER } from '@plt/collection-graph';
import { InstallState, readyToRun } from '@plt/collection-setup';
import { compiledFile } from '@plt/racket-bridge';
import { isAbsolute, join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { below, child, isWithin, makeStateFolder, sha1, workspacePath } from '@plt/workspace-files';
import { findCollectionIn, infoLookupIn, type Options, type Session } from '@plt/workspace-session';
import ignore from 'ignore';
import { packagesByProject } from '../package/packages.ts';
import { readInfo } from '../package/source-files.ts';

export interface PackOptions {
  /** From the workspace root. */
  outputPath?: string;
  /** Default: the info file's `name`, or the collection's. */
  name?: string;
  /** The archive installs over an existing copy of the collection. */
  replace?: boolean;
  /** More collections to set up after unpacking, such as `net/url`. */
  setup?: string[];
  /** Brings the bytecode up to date, and packs that of the packed sources. */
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
  const { kind, collection = '' } = project;
  if (kind === 'planet')
    throw new UserError(`${project.name} is a PLaneT package, and has its archive already`);
  const output = checkedOutput(options.outputPath ?? archivePath(session.options, project));
  if (options.includeCompiled) {
    const [place = 'same'] = (await session.toolchain()).compiledRoots;
    if (!['same', '.'].includes(place))
      throw new UserError(
        `\`includeCompiled\` packs the bytecode beside the sources, but this Racket keeps it under ${place}`,
        {
          hint: 'run this command with PLTCOMPILEDROOTS=.:',
        },
      );
    await readyToRun(session, [project]);
    await session.reload();
  }
  const { root, workspace } = session;
  const { packCollectionsPlt, stdFilter } = await import('@plt/archive-format');
  await packCollectionsPlt(
    join(root, output),
    options.name,
    [{ collection: [collection], directory: join(root, project.root) }],
    {
      replace: options.replace,
      extraSetupCollections: options.setup?.map((name) => name.split('/')),
      findCollection: findCollectionIn(workspace),
      infoIn: infoLookupIn(workspace),
      filter: fileFilter(session, project, { ...options, outputPath: output }, stdFilter),
    },
  );
  makeStateFolder(root);
  const origin = project.archive?.file ?? project.root;
  writeIfChanged(join(root, packedMarker(output)), `${sha1(readFileSync(join(root, output)))} ${origin}`);
  return [`packed ${output}`, ...lostDependencies(session, project)].join('\n');
}

/** `raco pkg install` takes a .plt archive, but finds no `deps` in it. Every Racket has `base`. */
function lostDependencies(session: Session, project: Project): string[] {
  const [own] = packagesByProject(session.workspace).get(project) ?? [];
  const { deps = [] } = (own && collecting([], () => declarationsOf(readInfo(session, own.infoFile)))) ?? {};
  const lost = deps.map(({ name }) => name).filter((name) => name !== 'base' && name !== RACKET);
  if (!own || lost.length === 0) return [];
  return [
    `warning: a .plt archive cannot hold \`deps\`, so \`raco pkg install\` would take this one without ${lost.join(', ')}`,
    `  hint: \`plt pkg create ${own.name}\` and the target \`${session.options.targets.package || 'package'}\` write a zip that keeps them`,
  ];
}

/** Nx caches only what is in the workspace, and the suffix keeps an archive out of the next one's inputs. */
function checkedOutput(given: string): string {
  const path = posix.normalize(given);
  if (!isAbsolute(path) && !path.startsWith('../') && path.endsWith('.plt')) return path;
  throw new UserError(
    `\`outputPath\` must be a path from the workspace root, inside it, that ends in .plt, but it is ${JSON.stringify(given)}`,
    { hint: '`plt pack` writes an archive anywhere' },
  );
}

/** Lets through what a clean checkout has, so that the same sources give the same bytes. */
function fileFilter(
  session: Session,
  project: Project,
  { exclude = [], includeCompiled, outputPath: output = '' }: PackOptions,
  isStandard: (path: string) => boolean,
): FileFilter {
  const { root, workspace, options } = session;
  const excluded = ignore({ ignorecase: false, allowRelativePaths: true }).add(exclude);
  const generated = new InstallState(session, project).created;
  const left = new Set([
    ...generated,
    ...options.outputFolders,
    ...options.collects,
    child(project.root, UNPACKED_MARKER),
  ]);
  // The workspace root also holds Nx's files, installed packages and outputs.
  const own = new Set([...ownFiles(project), ...project.directories]);
  const isSource = (path: string, suffix = ''): boolean =>
    (path.includes('/') || own.has(path)) &&
    !left.has(path) &&
    posix.basename(path) !== 'node_modules' &&
    isStandard(path) &&
    !excluded.ignores(below(project.root, path) + suffix);
  const bytecode = new Set(
    (includeCompiled ? project.files : [])
      .filter((file) => isSource(file))
      .flatMap((file) => [compiledFile(file, 'zo'), compiledFile(file, 'dep')]),
  );
  const isPacked = (path: string): boolean => {
    if (posix.basename(posix.dirname(path)) === 'compiled' && posix.dirname(path) !== project.root)
      return bytecode.has(path);
    if (!workspace.tree.hasFolder(path)) return isSource(path);
    if (posix.basename(path) !== 'compiled' && !isSource(path, '/')) return false;
    // Neither git nor a cache key knows of an empty folder.
    const { files, folders } = workspace.tree.list(path);
    return [...files, ...folders].some((name) => isPacked(child(path, name)));
  };
  return (absolute) => {
    const path = workspacePath(root, absolute);
    // The archive's own folder can be newer than the graph.
    const isNew = !workspace.tree.hasFolder(path) && isWithin(output, path);
    return path === project.root || (!isNew && isPacked(path));
  };
}
