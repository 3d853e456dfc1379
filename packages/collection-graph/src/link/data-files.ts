import { isAlien } from '@plt/archive-format/rules';
import { child, isWithin, parentOf, type SourceTree } from '@plt/workspace-files';
import { isModuleFile } from '../find/module-files.ts';
import { isProse, ownFiles } from '../find/own-files.ts';
import type { Project } from '../workspace.ts';

/** A folder's files, and with a final `/` the folder and its subfolders, which stand for their lists of names. */
export function folderInputs(tree: SourceTree, folder: string): string[] {
  const inputs: string[] = [];
  tree.descend(folder, undefined, (directory) => {
    const { files, folders } = tree.list(directory);
    inputs.push(`${directory}/`);
    for (const name of files) inputs.push(child(directory, name));
    return [...folders].filter((name) => !isAlien(name)).map((name) => [child(directory, name), undefined]);
  });
  return inputs;
}

/** Where a macro works out the names of the files it reads, the data in and below its folder is the best guess. */
export function dataBeside(project: Project, module: string): string[] {
  const folder = parentOf(module);
  const folders = project.directories.filter((path) => path !== '.' && isWithin(path, folder));
  const files = ownFiles(project).filter(
    (file) => isWithin(file, folder) && !isModuleFile(file) && !isProse(file),
  );
  return [...folders.map((path) => `${path}/`), ...files];
}
