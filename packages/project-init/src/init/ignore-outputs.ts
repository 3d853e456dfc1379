import type { Tree } from './tree.ts';

const FILE = '.gitignore';
const HEADING = '# Written by Nx and nx-plugin-plt';

/** Appends to .gitignore the rules that it lacks. `outputFolders` are relative to the workspace. */
export function ignoreOutputs(tree: Tree, outputFolders: string[]): void {
  const text = tree.read(FILE, 'utf-8') ?? '';
  const present = new Set(text.split('\n').map(folderOf));
  // A workspace that ignores only parts of .nx may keep Nx's own wrapper script there.
  if (present.has('.nx/cache')) present.add('.nx');
  const wanted = ['node_modules', '.nx/', 'compiled/', ...outputFolders.map(ruleFor)];
  const missing = [...new Set(wanted)].filter(
    (rule) => !withParents(folderOf(rule)).some((path) => present.has(path)),
  );
  if (missing.length > 0) appendRules(tree, HEADING, missing);
}

export function appendRules(tree: Tree, heading: string, rules: string[]): void {
  const text = tree.read(FILE, 'utf-8') ?? '';
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const gap = text === '' ? '' : newline.repeat(text.endsWith('\n') ? 1 : 2);
  tree.write(FILE, `${text}${gap}${[heading, ...rules, ''].join(newline)}`);
}

/** A rule with no slash would match at any depth. */
function ruleFor(folder: string): string {
  const literal = folder.replace(/[\\*?[#!]/g, '\\$&');
  return literal.includes('/') ? literal : `/${literal}`;
}

function folderOf(rule: string): string {
  return rule.trim().replace(/^(\*\*)?\/|\/\*{0,2}$/g, '');
}

function withParents(path: string): string[] {
  return path.split('/').map((_, index, parts) => parts.slice(0, index + 1).join('/'));
}
