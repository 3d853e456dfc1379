import type { Tree } from '@nx/devkit';
import { UserError } from '@plt/user-error';
import { editNxJson, readNxJson } from './nx-json.ts';

const PLUGIN = 'nx-plugin-plt';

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
