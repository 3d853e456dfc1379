import ignore, { type Ignore } from 'ignore';
import { below, child } from '../files/paths.ts';
import type { SourceTree } from '../files/source-tree.ts';
import { collecting, infoFileIn } from './info-files.ts';
import { nxProjectLookup, type NxProject } from './nx-projects.ts';

export interface Survey {
  /** Outermost folders with an info file, outside the collects roots. */
  packageRoots: string[];
  archiveFiles: string[];
  /** Other Nx projects, by their folders. */
  nxProjects: Map<string, NxProject>;
}

/** An archive in a PLaneT mirror, which only the lock brings into the graph. */
const MIRRORED = /\/([^/]+\.plt)\/\d+\/\d+\/\1$/;

interface IgnoreRules {
  directory: string;
  rules: Ignore;
}

/** Folders that never hold a collection's sources. */
export function isAlien(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules' || name === 'compiled';
}

/** Walks the workspace once. Like Nx, it passes over what `.gitignore` and `.nxignore` name. */
export function survey(tree: SourceTree, collects: string[], outputFolders: string[]): Survey {
  const found: Survey = { packageRoots: [], archiveFiles: [], nxProjects: new Map() };
  const nxProjectIn = nxProjectLookup(tree);
  const visit = (directory: string, inherited: IgnoreRules[], enclosed: boolean): void => {
    const { files, folders } = tree.list(directory);
    const rules = [...ignoreRulesIn(tree, directory), ...inherited];
    const isRoot = collects.includes(directory);
    const isPackage = !enclosed && !isRoot && infoFileIn(tree, directory) !== undefined;
    if (isPackage) found.packageRoots.push(directory);
    const nxProject = nxProjectIn(directory);
    if (nxProject) found.nxProjects.set(directory, nxProject);
    for (const file of files) {
      if (!file.endsWith('.plt') || file.startsWith('.')) continue;
      const path = child(directory, file);
      if (!MIRRORED.test(path) && !isIgnored(rules, path)) found.archiveFiles.push(path);
    }
    for (const folder of folders) {
      const path = child(directory, folder);
      if (isAlien(folder) || outputFolders.includes(path) || isIgnored(rules, `${path}/`)) continue;
      visit(path, rules, enclosed || isPackage || isRoot);
    }
  };
  visit('.', [], false);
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
