import type { Tree } from '@nx/devkit';
import { UserError } from '@plt/sexp';
import { applyEdits, modify, parse } from 'jsonc-parser';

const PLUGIN = 'nx-plugin-plt';
const FILE = 'nx.json';

/** Adds the plugin to nx.json as an edit of its text, so that comments survive. */
export function registerPlugin(tree: Tree): void {
  const text = tree.read(FILE, 'utf-8') ?? '{}\n';
  const plugins = readPlugins(text);
  if (plugins.some((entry) => entry === PLUGIN || (entry as { plugin?: unknown } | null)?.plugin === PLUGIN))
    return;
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length };
  tree.write(FILE, applyEdits(text, modify(text, ['plugins', -1], PLUGIN, { formattingOptions })));
}

function readPlugins(text: string): unknown[] {
  const { plugins = [] } = Object(parse(text)) as { plugins?: unknown };
  if (Array.isArray(plugins)) return plugins;
  throw new UserError('`plugins` must be a list', {
    location: { file: FILE },
    hint: `write "plugins": ["${PLUGIN}"]`,
  });
}
