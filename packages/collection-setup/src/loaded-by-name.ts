import { DerivedTable } from '@plt/workspace-files';

/** By test file: the keys of the modules that its last pass loaded by name, which an executable may lack. */
export const loadedByNameIn = (root: string): DerivedTable<string[]> =>
  new DerivedTable(root, 'loaded-by-name');
