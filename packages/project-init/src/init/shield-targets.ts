import type { Options, TargetKind } from '@plt/workspace-session';
import { editNxJson, readNxJson } from './nx-json.ts';
import type { Tree } from './tree.ts';

type Defaults = Partial<Record<'inputs' | 'outputs' | 'dependsOn', unknown>>;

const EXECUTORS: [TargetKind, string][] = [
  ['compile', 'nx-plugin-plt:build'],
  ['test', 'nx-plugin-plt:test'],
  ['docs', 'nx-plugin-plt:docs'],
  ['pack', 'nx-plugin-plt:pack'],
];

/**
 * Defaults that a workspace has for, say, its JavaScript `test` targets would replace the inputs of ours.
 * Nx prefers the defaults of an executor to those of a name, so an empty entry keeps them off.
 */
export function shieldTargets(tree: Tree, { targets }: Options): void {
  const defaults: Record<string, Defaults | Defaults[]> = Object(readNxJson(tree).targetDefaults);
  const replaces = (list: unknown): boolean => Array.isArray(list) && !list.includes('...');
  for (const [kind, executor] of EXECUTORS) {
    // `pack` infers no order of its own, and its manual has users give it one.
    const clashes = [defaults[targets[kind] || ''] ?? []]
      .flat()
      .some(({ inputs, outputs, dependsOn }) =>
        [inputs, outputs, kind !== 'pack' && dependsOn].some(replaces),
      );
    if (clashes && !(executor in defaults)) editNxJson(tree, ['targetDefaults', executor], {});
  }
}
