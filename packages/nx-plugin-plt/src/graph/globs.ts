import { posix } from 'node:path';
import type { TargetConfiguration } from '@nx/devkit';
import { isProse, ownFiles, type Project } from '@plt/collection-graph';
import { below, child, isWithin, STATE_FOLDER } from '@plt/workspace-files';
import { linkedKeyFile } from '../cache/key-files.ts';

export type Input = NonNullable<TargetConfiguration['inputs']>[number];

/** Without this, Nx adds every package of the JavaScript lockfile to a task's key. */
export const NO_NPM_PACKAGES: Input = { externalDependencies: [] };
export const DIGESTS: Input = { dependentTasksOutputFiles: '**/*.digest' };

/** A workspace path as Nx reads it in inputs and outputs, whatever characters it has. */
export function literal(path: string): string {
  return path === '.' ? '{workspaceRoot}' : `{workspaceRoot}/${path.replace(/[[\]*?{}()|]/g, '[$&]')}`;
}

/** Hashed from the disk, so that generated and git-ignored files count. */
export function onDisk(glob: string): Input {
  return { fileset: glob, includeIgnored: true };
}

/** Globs for the files of a project that match `pattern`, at any depth. */
export function projectGlobs(project: Project, pattern: string, files = project.files): string[] {
  const { shallow, deep } = ownFolders(project, files);
  return [
    ...shallow.map((folder) => `${literal(folder)}/${pattern}`),
    ...deep.map((folder) => `${literal(folder)}/**/${pattern}`),
  ];
}

/**
 * A glob over the whole root would take in node_modules and the caches, and one over a folder that holds another
 * project would take in that. Those are `shallow`, and of their subfolders only the ones with `files` count.
 */
function ownFolders({ root, foreign }: Project, files: string[]): { shallow: string[]; deep: string[] } {
  const isMixed = (folder: string): boolean =>
    folder === '.' || foreign.some((path) => isWithin(path, folder));
  if (!isMixed(root)) return { shallow: [], deep: [root] };
  const shallow = new Set([root]);
  const deep = new Set<string>();
  for (const file of files.filter((path) => isWithin(path, root))) {
    let folder = root;
    for (const name of below(root, file).split('/').slice(0, -1)) {
      folder = child(folder, name);
      (isMixed(folder) ? shallow : deep).add(folder);
      if (deep.has(folder)) break;
    }
  }
  return { shallow: [...shallow], deep: [...deep] };
}

/** All of a collection's own files but its bytecode. An archive stands for those that come from it. */
export function allFiles(project: Project, { prose }: { prose: boolean }): Input[] {
  if (project.archive) return [onDisk(literal(project.archive.file))];
  const [first = '', ...folders] = projectGlobs(project, '*');
  const top =
    project.root === '.'
      ? ownFiles(project)
          .filter((file) => !file.includes('/'))
          .map(literal)
      : [first];
  const left = ['compiled/**', 'node_modules/**', ...(prose ? [] : ['README*', '*.md'])];
  const linked = project.linked.length > 0 ? [literal(linkedKeyFile(project.name))] : [];
  return [
    ...top,
    ...folders,
    ...linked,
    ...left.map((pattern) => `!${literal(project.root)}/**/${pattern}`),
  ].map(onDisk);
}

/** Every file of the projects that one depends on. It also takes the outputs out of the inputs before it. */
export function dependenciesFiles(outputFolders: string[]): Input[] {
  const outputs = outputFolders.map((folder) => `!${literal(folder)}/**`);
  const filesets = [
    '{projectRoot}/**/*',
    ...['**/compiled/**', '**/node_modules/**'].map((glob) => `!{projectRoot}/${glob}`),
    // A dependency may be at the workspace root.
    '!{workspaceRoot}/.*/**',
    ...outputs,
  ];
  return [
    ...outputs.map(onDisk),
    ...filesets.map((fileset): Input => ({ fileset, dependencies: true, includeIgnored: true })),
  ];
}

/** Inputs for single files, and for folders with a final `/`. Nx cannot hash those outside; the key file has them. */
export function namedFiles(paths: string[]): Input[] {
  const inside = [...new Set(paths)]
    .filter((path) => isWithin(path, '.') && !isWithin(path, STATE_FOLDER))
    .sort();
  const folders = new Set(inside.filter((path) => path.endsWith('/')));
  const files = inside.filter((path) => !folders.has(path) && !folders.has(`${posix.dirname(path)}/`));
  // A glob selects a file that is added or deleted too.
  const globs = [...folders].map((folder) => literal(folder.slice(0, -1)));
  const prose = inside.some(isProse)
    ? []
    : globs.flatMap((folder) => [`!${folder}/README*`, `!${folder}/*.md`]);
  return [...files.map(literal), ...globs.map((folder) => `${folder}/*`), ...prose].map(onDisk);
}
