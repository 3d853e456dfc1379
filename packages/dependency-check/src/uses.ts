import { readFileSync } from 'node:fs';
import { closure, INSTALLER_FIELDS, type Project, spellings, type Workspace } from '@plt/collection-graph';
import { RecordStore, type Runnable } from '@plt/collection-setup';
import { parseDepFile } from '@plt/racket-bridge';
import { below, follow } from '@plt/workspace-files';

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
        each.kind === 'lib' && !each.external && !each.indirect ? each.path : [],
      ),
      buildOnly:
        !(records.get(file) || installing.has(file)) || /\.scrbl$|(^|\/)(tests|scribblings)\//.test(path),
    };
  });
}
