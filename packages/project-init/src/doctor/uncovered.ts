import { foldersMatching } from '@plt/collection-graph';
import { isWithin, sortedSet } from '@plt/workspace-files';
import { count, type Session } from '@plt/workspace-session';
import type { Finding } from './finding.ts';

/** Modules that no target would compile or test, and entries of `folders` that make no project. */
export function uncoveredModules({ workspace, options }: Session): Finding[] {
  const { uncovered, projects, tree } = workspace;
  const idle = options.folders.filter(
    (pattern) =>
      !foldersMatching(tree, pattern).some((folder) => projects.some(({ root }) => isWithin(folder, root))),
  );
  const findings = idle.map((pattern): Finding => ({
    level: 'problem',
    text: `the option \`folders\` names ${pattern}, which is no folder of sources`,
    fix: 'correct it in plt.json or nx.json',
  }));
  if (uncovered.length === 0) return findings;
  const folders = sortedSet(uncovered.map((file) => outermostFree(file, projects)));
  const text = `no project has ${count(uncovered.length, 'module')}, such as ${uncovered[0]}`;
  const fix = `to compile and test them, give the plugin the option "folders": ${JSON.stringify([...options.folders, ...folders])}`;
  return [...findings, { level: 'warning', text, fix }];
}

/** The outermost folder around `file` that holds no project, or else the file's own. */
function outermostFree(file: string, projects: { root: string }[]): string {
  const folders = file.split('/').map((_, depth, parts) => parts.slice(0, depth).join('/') || '.');
  const isFree = (folder: string): boolean => !projects.some(({ root }) => isWithin(root, folder));
  return folders.find(isFree) ?? folders.at(-1) ?? '.';
}
