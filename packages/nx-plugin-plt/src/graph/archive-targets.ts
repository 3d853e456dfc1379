import type { TargetConfiguration } from '@nx/devkit';
import { type Archive, collecting, packedMarker, type Project } from '@plt/collection-graph';
import { LOCK_FILE as PLANET_LOCK_FILE } from '@plt/planet-client';
import { archivePath, stateFiles } from '@plt/setup-engine';
import { itemsOf, textOf, type Datum } from '@plt/sexp';
import { child } from '@plt/workspace-files';
import { archiveKeyFile, PLUGIN_KEY } from '../cache/key-files.ts';
import { ALL_DIGESTS } from './bytecode-input.ts';
import { allFiles, literal, namedFiles, NO_NPM_PACKAGES, onDisk, type Input } from './globs.ts';
import { after, described, step, type TargetContext, type Targets } from './target-context.ts';

const PLUGIN = onDisk(literal(PLUGIN_KEY));
const OUTPUT = '{options.outputPath}';

/** Bytecode in an unpacked folder belongs to `compile`. */
const unpackedFiles = (directory: string): string[] => [
  literal(directory),
  `!${literal(directory)}/**/compiled/**`,
];

export function archiveTargets(context: TargetContext, archive: Archive): Targets {
  return {
    unpack: {
      ...step('unpack', `Extract the archive into ${archive.directory}/`),
      cache: true,
      // What it requires or conflicts with is checked against the other collections and the installation.
      inputs: [
        PLUGIN,
        onDisk(literal(archiveKeyFile(archive.name))),
        onDisk(literal(archive.file)),
        NO_NPM_PACKAGES,
      ],
      outputs: unpackedFiles(archive.directory),
    },
    setup: {
      executor: 'nx:noop',
      ...described('Unpack the archive, and set up its collections and those that it lists'),
      cache: true,
      dependsOn: [
        ...after(context, 'unpack', [archive]),
        ...after(
          context,
          'setup',
          context.workspace.projects.filter(({ archives }) => archives.includes(archive)),
        ),
      ],
      inputs: [onDisk(literal(archive.file)), NO_NPM_PACKAGES],
      outputs: [],
    },
  };
}

export function planetTargets(context: TargetContext, project: Project): Targets {
  const inputs = [PLUGIN, onDisk(literal(archiveKeyFile(project.name))), NO_NPM_PACKAGES];
  return {
    fetch: {
      ...step('fetch', 'Get the locked archive from PLTPLANETURL, and check its SHA-256'),
      cache: true,
      inputs,
      outputs: [literal(stateFiles.downloadFile(project.name))],
    },
    unpack: {
      ...step('unpack', `Extract the locked archive into ${project.root}/`),
      cache: true,
      dependsOn: after(context, 'fetch', [project]),
      inputs,
      outputs: unpackedFiles(project.root),
    },
  };
}

/**
 * Nx cannot hash `{projectRoot}` files of a project that has no folder in git. So for an archive and for what is
 * unpacked, `default` and each of the workspace's named inputs stand for the file that it comes from.
 */
export function unpackedInputs(
  { workspace }: TargetContext,
  root: string,
  names: string[],
): Record<string, Input[]> {
  const project = workspace.ownerOf(root);
  const source = !project || project.kind === 'planet' ? PLANET_LOCK_FILE : project.archive?.file;
  const origin = project?.root === root ? source : root;
  return origin ? Object.fromEntries(['default', ...names].map((name) => [name, [literal(origin)]])) : {};
}

/** The lock decides what a `planet` path means. A locked package's own steps need only its hash. */
export function lockInputs({ workspace }: TargetContext, project: Project): Input[] {
  const usesPlanet = (file: string): boolean =>
    workspace.modules.get(file)?.links.some(({ kind }) => kind === 'planet') === true;
  return project.kind !== 'planet' && project.reached.some(usesPlanet)
    ? [onDisk(literal(PLANET_LOCK_FILE))]
    : [];
}

export function packTarget(context: TargetContext, project: Project): TargetConfiguration {
  const outputPath = archivePath(context.options, project);
  return {
    executor: 'nx-plugin-plt:pack',
    ...described(`Pack the collection as ${outputPath}`),
    options: { outputPath },
    // One that waits for `compile` may pack bytecode, for which Nx's key cannot vouch.
    cache: !context.hasUserOrder(
      project,
      context.options.targets.pack,
      'nx-plugin-plt:pack',
      context.options.targets.compile,
    ),
    dependsOn: after(context, 'unpack', project.archive ? [project.archive] : []),
    inputs: [
      PLUGIN,
      ...allFiles(project, { prose: true }),
      ...(project.archive ? [] : [onDisk(`!${literal(project.root)}/**/*.plt`)]),
      // The package's info file decides the warning about `deps`.
      ...namedFiles([...requiredInfoFiles(context, project), child(project.package.root, 'info.rkt')]),
      ...project.infos.flatMap(({ info }) => info.envReads).map((env) => ({ env })),
      // For `includeCompiled`, so that `nx affected` selects it. Most members of a cycle have their digest one task further down.
      ALL_DIGESTS,
      NO_NPM_PACKAGES,
    ],
    outputs: [OUTPUT, `{workspaceRoot}/${packedMarker(OUTPUT)}`],
  };
}

/** A `requires` without a version takes that of the workspace's collection. */
function requiredInfoFiles({ workspace }: TargetContext, { infos, root }: Project): string[] {
  const own = infos.find(({ directory }) => directory === root)?.info;
  const requires = own && collecting([], () => own.get('requires'));
  if (!requires) return [];
  const names = new Set(stringsIn(requires).map((name) => name.split('/')[0]));
  return workspace.projects
    .filter(({ collection }) => names.has(collection))
    .flatMap((other) => other.archive?.file ?? other.infos.map(({ info }) => info.file));
}

function stringsIn(datum: Datum): string[] {
  return itemsOf(datum)?.flatMap(stringsIn) ?? [textOf(datum) ?? ''];
}
