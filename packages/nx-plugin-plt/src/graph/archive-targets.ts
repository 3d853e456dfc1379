import type { TargetConfiguration } from '@nx/devkit';
import { archivePath, stateFiles, type Archive, type Project } from '@plt/setup-engine';
import { allFiles, DIGESTS, literal, namedFiles, NO_NPM_PACKAGES, onDisk } from './globs.ts';
import { after, described, step, type TargetContext, type Targets } from './target-context.ts';

const PLUGIN = onDisk(literal(stateFiles.PLUGIN_KEY));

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
        onDisk(literal(stateFiles.archiveKeyFile(archive.name))),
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
  const inputs = [PLUGIN, onDisk(literal(stateFiles.archiveKeyFile(project.name))), NO_NPM_PACKAGES];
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

export function packTarget(context: TargetContext, project: Project): TargetConfiguration {
  const outputPath = archivePath(context.options, project);
  // A `requires` without a version takes that of the workspace's collection.
  const versions = project.infos[0]?.info.fields.includes('requires')
    ? context.workspace.projects.flatMap(
        ({ infos, archive }) => archive?.file ?? infos.map(({ info }) => info.file),
      )
    : [];
  return {
    executor: 'nx-plugin-plt:pack',
    ...described(`Pack the collection as ${outputPath}`),
    options: { outputPath },
    cache: true,
    dependsOn: after(context, 'unpack', project.archive ? [project.archive] : []),
    inputs: [
      PLUGIN,
      ...allFiles(project, { prose: true }),
      ...namedFiles(versions),
      ...project.infos.flatMap(({ info }) => info.envReads).map((env) => ({ env })),
      DIGESTS,
      NO_NPM_PACKAGES,
    ],
    outputs: ['{workspaceRoot}/{options.outputPath}'],
  };
}
