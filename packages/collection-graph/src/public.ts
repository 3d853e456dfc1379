// What users get as `nx-plugin-plt/collection-graph`. The rest of index.ts is for the engine, and may change.
import { loadWorkspace as load } from './load-workspace.ts';
import type { GraphOptions, Project } from './workspace.ts';

export type CollectionProject = Pick<
  Project,
  'name' | 'root' | 'collection' | 'modules' | 'dependencies' | 'compileDependencies' | 'errors'
>;

export interface CollectionGraph {
  root: string;
  projects: CollectionProject[];
  /** The projects that compile together, one or a whole cycle. Dependencies come first. */
  units: { name: string; projects: CollectionProject[] }[];
  /** The files that had no cached scan. */
  scanned: string[];
}

/** Finds the collections under `root` and the edges between them. It never starts Racket. */
export function loadWorkspace(
  root: string,
  options: Pick<GraphOptions, 'collects' | 'folders' | 'packageName' | 'outputFolders' | 'env'> = {},
): Promise<CollectionGraph> {
  return load(root, options);
}
