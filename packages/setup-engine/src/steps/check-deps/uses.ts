import { readFileSync } from 'node:fs';
import { below, closure, type Project } from '@plt/collection-graph';
import { parseDepFile } from '@plt/racket-bridge';
import type { Inputs } from '../../session/inputs.ts';
import { Placement } from '../compile/placement.ts';
import { RecordStore } from '../compile/records.ts';

/** A compiled module, with the collection paths that compiling it needed. */
export interface Compiled {
  file: string;
  path: string;
  bytecode: string;
  imports: string[];
  /** A binary package leaves it out, so `build-deps` cover all its imports. */
  buildOnly: boolean;
}

/** The projects' compiled modules, and those of their own that `manuals` lead to. */
export function compiledModules(
  inputs: Inputs,
  projects: Project[],
  manuals: string[],
  importsOf: (file: string) => string[],
): Compiled[] {
  const { workspace, hashes } = inputs;
  const { toolchain } = inputs.installation;
  const records = new RecordStore(workspace);
  const [usual, aside] = [
    new Placement(workspace, toolchain, 'setup'),
    new Placement(workspace, toolchain, 'aside'),
  ];
  const files = new Set([
    ...projects.flatMap((project) => records.filesOf(project)),
    ...closure(manuals, importsOf),
  ]);
  return [...files].sort().flatMap((file) => {
    const owner = workspace.ownerOf(file);
    if (!owner || !projects.includes(owner) || !owner.files.includes(file)) return [];
    const placement = records.get(file) ? usual : aside;
    const path = `${owner.collection}/${below(owner.root, file)}`;
    const dep = parseDepFile(readFileSync(hashes.absolute(placement.fileOf(file, 'dep')), 'utf8'));
    return {
      file,
      path,
      bytecode: placement.fileOf(file, 'zo'),
      imports: (dep?.dependencies ?? []).flatMap((each) =>
        each.kind === 'lib' && !each.external && !each.indirect ? each.path : [],
      ),
      buildOnly: placement === aside || /\.scrbl$|(^|\/)(tests|scribblings)\//.test(path),
    };
  });
}
