import { isAlien } from '@plt/archive-format/rules';
import { below, child, type SourceTree } from '@plt/workspace-files';
import ignore, { type Ignore } from 'ignore';
import { collecting, infoFileIn } from './info-files.ts';
import { isModuleFile } from './module-files.ts';
import { nxProjectLookup, type NxProject } from './nx-projects.ts';
import { isWorktree } from './repository.ts';

export interface Survey {
  /** Outermost folders with an info file, outside the collects roots. */
  packageRoots: string[];
  archiveFiles: string[];
  /** Files with a module's suffix, in no package and no collects root. */
  looseFiles: string[];
  /** Folders there that git or Nx ignore. */
  ignoredFolders: string[];
  /** Other Nx projects, by their folders. */
  nxProjects: Map<string, NxProject>;
}

/** An archive in a PLaneT mirror, which only the lock brings into the graph. */
const MIRRORED = /\/([^/]+\.plt)\/\d+\/\d+\/\1$/;

interface IgnoreRules {
  directory: string;
  rules: Ignore;
}

/** Walks the workspace once. Like Nx, it passes over what `.gitignore` and `.nxignore` name. */
export function survey(tree: SourceTree, collects: string[], outputFolders: string[]): Survey {
  const found: Survey = {
    packageRoots: [],
    archiveFiles: [],
    looseFiles: [],
    ignoredFolders: [],
    nxProjects: new Map(),
  };
  const nxProjectIn = nxProjectLookup(tree);
  tree.descend(
    '.',
    { inherited: [] as IgnoreRules[], enclosed: false },
    (directory, { inherited, enclosed }) => {
      const { files, folders } = tree.list(directory);
      const rules = [...ignoreRulesIn(tree, directory), ...inherited];
      const isRoot = collects.includes(directory);
      const isPackage = !enclosed && !isRoot && infoFileIn(tree, directory) !== undefined;
      if (isPackage) found.packageRoots.push(directory);
      const nxProject = nxProjectIn(directory);
      if (nxProject) found.nxProjects.set(directory, nxProject);
      const inner = { inherited: rules, enclosed: enclosed || isPackage || isRoot };
      for (const file of files) {
        const isLoose = !inner.enclosed && (isModuleFile(file) || file.endsWith('.rhm'));
        if (!(isLoose || file.endsWith('.plt')) || file.startsWith('.')) continue;
        const path = child(directory, file);
        if (!MIRRORED.test(path) && !isIgnored(rules, path))
          (isLoose ? found.looseFiles : found.archiveFiles).push(path);
      }
      return [...folders].flatMap((folder): [string, typeof inner][] => {
        const path = child(directory, folder);
        if (isAlien(folder) || outputFolders.includes(path)) return [];
        if (!isIgnored(rules, `${path}/`)) return isWorktree(tree, path) ? [] : [[path, inner]];
        if (!inner.enclosed) found.ignoredFolders.push(path);
        return [];
      });
    },
  );
  return found;
}

function ignoreRulesIn(tree: SourceTree, directory: string): IgnoreRules[] {
  return ['.nxignore', '.gitignore']
    .map((name) => child(directory, name))
    .filter((file) => tree.has(file))
    .map((file) => ({
      directory,
      rules: ignore({ ignorecase: false, allowRelativePaths: true }).add(
        collecting([], () => Buffer.from(tree.read(file)).toString()) ?? '',
      ),
    }));
}

function isIgnored(innermostFirst: IgnoreRules[], path: string): boolean {
  for (const { directory, rules } of innermostFirst) {
    const { ignored, unignored } = rules.test(below(directory, path));
    if (ignored || unignored) return ignored;
  }
  return false;
}
