import ignore, { type Ignore } from 'ignore';
import { INFO_FILE_NAMES } from '@plt/info-reader';
import { below, child } from './paths.ts';
import type { SourceTree } from './source-tree.ts';

export interface Survey {
  /** Outermost folders with an info file, outside the collects roots. */
  packageRoots: string[];
  archiveFiles: string[];
  /** The names of other Nx projects, by their folders. */
  nxProjects: Map<string, string>;
}

interface IgnoreRules {
  directory: string;
  rules: Ignore;
}

export function infoFileIn(tree: SourceTree, directory: string): string | undefined {
  const name = INFO_FILE_NAMES.find((candidate) => tree.list(directory).files.has(candidate));
  return name && child(directory, name);
}

/** Folders that never hold a collection's sources. */
export function isAlien(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules' || name === 'compiled';
}

/** Walks the workspace once. Like Nx, it passes over what `.gitignore` and `.nxignore` name. */
export function survey(tree: SourceTree, collects: string[], outputFolders: string[]): Survey {
  const found: Survey = { packageRoots: [], archiveFiles: [], nxProjects: new Map() };
  const visit = (directory: string, inherited: IgnoreRules[], enclosed: boolean): void => {
    const { files, folders } = tree.list(directory);
    const rules = [...ignoreRulesIn(tree, directory), ...inherited];
    const isRoot = collects.includes(directory);
    const isPackage = !enclosed && !isRoot && infoFileIn(tree, directory) !== undefined;
    if (isPackage) found.packageRoots.push(directory);
    const name = nxProjectName(tree, directory);
    if (name) found.nxProjects.set(directory, name);
    for (const file of files) {
      const path = child(directory, file);
      if (/^[^.].*\.plt$/.test(file) && !isIgnored(rules, path)) found.archiveFiles.push(path);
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
        Buffer.from(tree.read(file)).toString(),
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

interface ProjectFile {
  name?: unknown;
  nx?: { name?: unknown };
}

function nxProjectName(tree: SourceTree, directory: string): string | undefined {
  const read = (name: string): ProjectFile | undefined => {
    if (!tree.list(directory).files.has(name)) return undefined;
    try {
      return JSON.parse(Buffer.from(tree.read(child(directory, name))).toString()) as ProjectFile;
    } catch {
      // Nx reports its own malformed files.
      return undefined;
    }
  };
  const manifest = read('package.json');
  // The root manifest is a project only if it says so.
  const listed = directory !== '.' || manifest?.nx ? manifest?.name : undefined;
  const name = read('project.json')?.name ?? manifest?.nx?.name ?? listed;
  return typeof name === 'string' ? name : undefined;
}
