// What a module that has just been compiled has taken from others, as inputs. It is compiled again only if one changes.
import { isBytecode, mayLoadUnseen, type Input } from '@plt/action-cache';
import type { CompileReply } from '@plt/racket-bridge';
import { isWithin, workspacePath } from '@plt/workspace-files';
import type { Freshness } from './freshness.ts';
import type { StampParts } from './records.ts';

export function takenBy(
  freshness: Freshness,
  file: string,
  { imports, loaded, whole }: StampParts,
  reply: Pick<CompileReply, 'uses' | 'observation'>,
): Input[] {
  const { inputs, stamps } = freshness;
  const uses = usesByModule(freshness, file, reply);
  const direct = imports.map((subject): Input => {
    if (whole.includes(subject)) return { kind: 'module', subject };
    const module = inputs.moduleOf(subject);
    const isSpared = uses && module !== undefined && !uses.get(module) && !loaded.includes(subject);
    return { kind: isSpared ? 'interface' : 'import', subject };
  });
  // A module whose body ran counts with all that it requires.
  const ran = [...(uses ?? [])].flatMap(([module, ranBody]) => (ranBody ? module : []));
  const counted = new Set(
    [
      ...direct.flatMap(({ kind, subject }) => (kind === 'interface' ? [] : subject)),
      ...ran.flatMap((module) => stamps.get(module)?.covered ?? []),
    ].map((key) => inputs.moduleOf(key)),
  );
  const others = [...(uses?.keys() ?? [])].filter((module) => !counted.has(module)).sort();
  return [
    ...direct,
    ...others.map((subject): Input => ({ kind: uses?.get(subject) ? 'import' : 'code', subject })),
  ];
}

/** Whether the body of each module that it used has run. Undefined if the compilation may have taken anything. */
function usesByModule(
  { inputs, stamps }: Freshness,
  file: string,
  { uses, observation }: Pick<CompileReply, 'uses' | 'observation'>,
): Map<string, boolean> | undefined {
  // Another program or a place loads modules out of the worker's sight.
  if (!uses || mayLoadUnseen(observation) || observation.traced?.code === 'program') return undefined;
  // Bytecode that a macro reads as a file can only be judged once the module's imports are up to date.
  if (observation.paths.some(({ path }) => isBytecode(path) && isWithin(path, inputs.workspace.root)))
    return undefined;
  const byModule = new Map<string, boolean>();
  for (const { path, ranBody } of uses) {
    const key = workspacePath(inputs.workspace.root, path);
    const module = inputs.moduleOf(key);
    // The user's packages may be installed inside the checkout.
    if (module === file || (module === undefined && inputs.resolve(key) !== undefined)) continue;
    if (module === undefined || !stamps.has(module)) return undefined;
    byModule.set(module, ranBody || byModule.get(module) === true);
  }
  return byModule;
}
