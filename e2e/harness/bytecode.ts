import { readFileSync } from 'node:fs';
import type { Files, Workspace } from './index.ts';
import { rewrittenBy } from './observe.ts';

export const inCollection = (files: Files): Files =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`collects/c/${name}`, text]));

export const compiledFiles = (workspace: Workspace) =>
  Object.fromEntries(
    workspace
      .list('collects')
      .filter((file) => file.includes('compiled/'))
      .map((file) => [file, readFileSync(workspace.path(`collects/${file}`), 'base64')]),
  );

export async function cleanBuild(workspace: Workspace, jobs = '1') {
  for (const file of Object.keys(compiledFiles(workspace))) workspace.remove(`collects/${file}`);
  workspace.remove('.setup-plt/bytecode');
  await workspace.plt(['setup', '--no-cache', '-j', jobs]);
  return compiledFiles(workspace);
}

/** The modules that `plt setup` writes, by their names alone. */
export async function compiledBy(workspace: Workspace) {
  const files = await rewrittenBy(workspace, () => workspace.plt(['setup']));
  return files.map((file) => file.replace(/.*\/|_rkt\.zo$/g, '')).sort();
}
