import type { Tree } from './tree.ts';
import { UserError } from '@plt/user-error';
import { PLUGIN } from './manifest.ts';
import { editNxJson, readNxJson } from './nx-json.ts';

export function registerPlugin(tree: Tree): void {
  const { plugins = [] } = readNxJson(tree);
  if (!Array.isArray(plugins)) {
    throw new UserError('`plugins` must be a list', {
      location: { file: 'nx.json' },
      hint: `write "plugins": ["${PLUGIN}"]`,
    });
  }
  const isOurs = (entry: unknown): boolean =>
    entry === PLUGIN || (entry as { plugin?: unknown } | null)?.plugin === PLUGIN;
  if (!plugins.some(isOurs)) editNxJson(tree, ['plugins', -1], PLUGIN);
}
