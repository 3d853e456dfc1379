import { readFileSync } from 'node:fs';
import { closure, INSTALLER_FIELDS, type Project, spellings, type Workspace } from '@plt/collection-graph';
import { RecordStore, type Runnable } from '@plt/collection-setup';
import { type Dependency, parseDepFile } from '@plt/racket-bridge';
import { relative, resolve } from '@plt/system';
import { below, follow, isWithin, workspacePath } from '@plt/workspace-files';
import { type Inputs, LIBRARY } from '@plt/workspace-session';

/** A compiled module, with the collection paths that compiling it needed. */
export interface Compiled {
  file: string;
  path: string;
  bytecode: string;
  imports: string[];
  /** A binary package leaves it out, so `build-deps` cover all its imports. */
  buildOnly: boolean;
}

/** `raco setup` compiles an installer as it loads it, even one that the info file omits. */
export function installersOf({ root, tree }: Workspace, projects: Project[]): string[] {
  return projects
    .flatMap(({ infos }) => infos)
    .flatMap(({ info, directory }) =>
      INSTALLER_FIELDS.flatMap((field) => info.string(field) ?? []).flatMap(
        (path) => spellings(follow(root, directory, path)).find((file) => tree.has(file)) ?? [],
      ),
    );
}

/** The projects' compiled modules, and those of their own that their installers and `manuals` lead to. */
export function compiledModules(runnable: Runnable, projects: Project[], manuals: string[]): Compiled[] {
  const { workspace, hashes } = runnable.inputs;
  const records = new RecordStore(workspace);
  const installing = closure(installersOf(workspace, projects), runnable.importsOf);
  const files = new Set([
    ...installing,
    ...projects.flatMap((project) => records.filesOf(project)),
    ...closure(manuals, runnable.importsOf),
  ]);
  return [...files].sort().flatMap((file) => {
    const owner = workspace.ownerOf(file);
    const bytecode = runnable.bytecodeOf(file);
    if (!owner || !bytecode || !projects.includes(owner) || !owner.files.includes(file)) return [];
    const path = `${owner.collection}/${below(owner.root, file)}`;
    const dep = parseDepFile(readFileSync(hashes.absolute(bytecode.replace(/zo$/, 'dep')), 'utf8'));
    return {
      file,
      path,
      bytecode,
      imports: (dep?.dependencies ?? []).flatMap((each) =>
        each.external || each.indirect ? [] : (collectionPathOf(runnable.inputs, each) ?? []),
      ),
      buildOnly:
        !(records.get(file) || installing.has(file)) || /\.scrbl$|(^|\/)(tests|scribblings)\//.test(path),
    };
  });
}

/**
 * Racket can take a file of a package inside the root package's folder for one of the root's own, and then records
 * its absolute path. Undefined for a file that no collection path leads to.
 */
function collectionPathOf(inputs: Inputs, { kind, path }: Dependency): string | undefined {
  if (kind === 'lib') return path;
  const { workspace, installation, hashes } = inputs;
  const absolute = resolve(path);
  const owner = workspace.ownerOf(workspacePath(workspace.root, absolute));
  const holders = [
    ...(owner ? [{ collection: owner.collection, directory: hashes.absolute(owner.root) }] : []),
    ...installation.packages(),
  ];
  return holders
    .flatMap(({ collection, directory }) =>
      collection !== undefined && isWithin(absolute, directory)
        ? `${collection}/${relative(directory, absolute)}`
        : [],
    )
    .find((library) => {
      const file = inputs.resolve(LIBRARY + library);
      return file !== undefined && hashes.absolute(file) === absolute;
    });
}
