import type { GeneratorCallback, Tree } from '@nx/devkit';
import { STATE_FOLDER } from '@plt/collection-graph';
import { Session, uncoveredModules } from '@plt/setup-engine';
import { ignoreOutputs } from './ignore-outputs.ts';
import { registerPlugin } from './register-plugin.ts';
import { shieldTargets } from './shield-targets.ts';
import { WORKFLOW_FILE, writeWorkflow } from './workflow.ts';

export interface InitOptions {
  workflow?: boolean;
}

export default async function initGenerator(
  tree: Tree,
  { workflow }: InitOptions = {},
): Promise<GeneratorCallback> {
  const session = await Session.open(tree.root);
  registerPlugin(tree);
  shieldTargets(tree, session.options);
  ignoreOutputs(tree, [...session.options.outputFolders, STATE_FOLDER]);
  if (workflow && !writeWorkflow(tree, session.options))
    console.warn(`${WORKFLOW_FILE} exists, and is left as it is`);
  // Nx calls this after it has listed the changed files.
  const notes = uncoveredModules(session).map(({ text, fix }) => `\nNote: ${text}\n  ${fix}`);
  return () => console.log([`\n${describeCollections(session)}`, ...notes].join('\n'));
}

function describeCollections({ workspace: { projects }, options }: Session): string {
  if (projects.length === 0)
    return 'Found no Racket collections yet. Create one with: nx g nx-plugin-plt:collection NAME';
  const width = Math.max(...projects.map(({ name }) => name.length));
  const { setup } = options.targets;
  const kind = projects.some((project) => project.kind === 'plain') ? 'project' : 'collection';
  return [
    `Found ${projects.length} Racket ${kind}${projects.length === 1 ? '' : 's'}:`,
    ...projects.map(({ name, root }) => `  ${name.padEnd(width)}  ${root}`).sort(),
    `To build: ${setup ? `nx run-many -t ${setup}` : 'plt setup'}`,
  ].join('\n');
}
