import type { Tree } from './tree.ts';
import { applyEdits, modify, parse, type JSONPath } from 'jsonc-parser';

const textOf = (tree: Tree): string => tree.read('nx.json', 'utf-8') ?? '{}\n';

export function readNxJson(tree: Tree): Record<string, unknown> {
  return Object(parse(textOf(tree)));
}

/** Edits the text, so that comments survive. */
export function editNxJson(tree: Tree, path: JSONPath, value: unknown): void {
  const text = textOf(tree);
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length };
  tree.write('nx.json', applyEdits(text, modify(text, path, value, { formattingOptions })));
}
