import { askRacket } from '@plt/racket-bridge';
import { itemsOf, list, string, textOf } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import type { Session } from '@plt/workspace-session';
import type { Compiled } from './uses.ts';

const EXPECTED_MILLISECONDS = 500;

/** What each module imports when it runs. Only its bytecode tells that from what its `test` submodule imports. */
export async function runImports(session: Session, modules: Compiled[]): Promise<Map<string, string[]>> {
  const { toolchain, hashes } = await session.register();
  const lookups = await Promise.all(
    modules.map(async (module) => {
      const key = ['run-imports', toolchain, module.path, hashes.of(module.bytecode)];
      return { module, ...(await session.store.find<string[]>({ key, current: () => '' })) };
    }),
  );
  const imports = new Map(lookups.map(({ module, found }) => [module.file, found?.result ?? []]));
  const unknown = lookups.filter(({ found }) => !found);
  const answers = await readImports(
    session,
    unknown.map(({ module }) => module),
  );
  for (const [index, { module, save }] of unknown.entries()) {
    const result = answers[index] ?? [];
    imports.set(module.file, result);
    await save({ inputs: {}, result });
  }
  return imports;
}

async function readImports(session: Session, modules: Compiled[]): Promise<string[][]> {
  if (modules.length === 0) return [];
  const { installation, hashes } = await session.register();
  const { toolchain } = installation;
  const args = await session.programs.argumentsFor(toolchain, 'run-imports');
  const start = { executable: toolchain.executable, args, env: session.racketEnvironment };
  const pairs = modules.map(({ bytecode, path }) => list([hashes.absolute(bytecode), path].map(string)));
  const { reply, output, failure } = await session.scheduler.run({ rank: EXPECTED_MILLISECONDS }, () =>
    askRacket(start, ['imports', ...pairs]),
  );
  if (!reply) throw new UserError(`cannot read the imports of the bytecode: ${output || failure}`);
  return reply.map((answer) => [...new Set(itemsOf(answer)?.flatMap((each) => textOf(each) ?? []))]);
}
