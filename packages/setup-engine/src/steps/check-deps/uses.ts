import { readFileSync } from 'node:fs';
import { below, closure, DerivedTable, type Project } from '@plt/collection-graph';
import { parseDepFile } from '@plt/racket-bridge';
import { itemsOf, list, readAll, string, textOf, write } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import type { Inputs } from '../../session/inputs.ts';
import type { Session } from '../../session/session.ts';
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

/** What each module imports when it runs. Only its bytecode tells that from what its `test` submodule imports. */
export async function runImports(session: Session, modules: Compiled[]): Promise<Map<string, string[]>> {
  const { installation, hashes } = await session.inputs();
  const table = new DerivedTable<string[]>(session.root, 'run-imports');
  const keyOf = ({ path, bytecode }: Compiled): string => `${path} ${hashes.of(bytecode)}`;
  const unknown = modules.filter((module) => !table.get(keyOf(module)));
  if (unknown.length > 0) {
    const { toolchain } = installation;
    const { execa } = await import('execa');
    const args = await session.programs.argumentsFor(
      toolchain,
      new URL('./run-imports.rkt', import.meta.url),
    );
    const input = unknown.map(({ bytecode, path }) =>
      write(list([hashes.absolute(bytecode), path].map(string))),
    );
    const options = { env: session.racketEnvironment, extendEnv: false, reject: false } as const;
    const run = await execa(toolchain.executable, args, { ...options, input: input.join('\n') });
    if (run.failed) throw new UserError(`cannot read the imports of the bytecode: ${run.stderr}`);
    const answers = readAll(run.stdout, 'run-imports');
    for (const [index, module] of unknown.entries())
      table.set(keyOf(module), [...new Set(itemsOf(answers[index])?.flatMap((each) => textOf(each) ?? []))]);
    table.trimTo(new Set(modules.map(keyOf)));
    table.save();
  }
  return new Map(modules.map((module) => [module.file, table.get(keyOf(module)) ?? []]));
}
