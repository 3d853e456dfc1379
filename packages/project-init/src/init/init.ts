import { STATE_FOLDER } from '@plt/workspace-files';
import { Session } from '@plt/workspace-session';
import { uncoveredModules } from '../doctor/uncovered.ts';
import { ignoreOutputs } from './ignore-outputs.ts';
import { PLUGIN, specifierOf } from './manifest.ts';
import { editNxJson } from './nx-json.ts';
import { pltSource, type Download } from './plt-source.ts';
import { registerPlugin } from './register-plugin.ts';
import { copySchema } from './settings-schema.ts';
import { shieldTargets } from './shield-targets.ts';
import { keepTarball } from './tarball.ts';
import type { Tree } from './tree.ts';

export interface InitOptions extends Download {
  workflow?: boolean;
  /** Writes a workflow that also publishes the manuals. */
  pages?: boolean;
  /** Accepts the changes that are offered for a workflow which an earlier version wrote, and for its copy of `plt`. */
  updateWorkflow?: boolean;
  /** Whether the workspace runs on Nx. Default: whether package.json asks for it. */
  nx?: boolean;
}

/** Prepares a workspace, for the generator `init` and for `plt init`. A second call changes nothing. */
export async function initWorkspace(
  tree: Tree,
  {
    workflow = false,
    updateWorkflow = false,
    pages = false,
    nx = specifierOf(tree, 'nx') !== undefined,
    ...download
  }: InitOptions,
): Promise<{ warnings: string[]; summary: string }> {
  const source = pltSource(tree, nx, download);
  const writes = workflow || pages || source.kind === 'download';
  // Stored scans would be written into the workspace, on a dry run too.
  const session = await Session.open(tree.root, { cache: false });
  if (nx) {
    // Nx would ask at its next run. A workspace that has used Nx before keeps its own choice.
    if (!tree.exists('nx.json')) editNxJson(tree, ['analytics'], false);
    registerPlugin(tree);
    shieldTargets(tree, session.options);
  }
  ignoreOutputs(tree, [...session.options.outputFolders, STATE_FOLDER]);
  copySchema(tree);
  const warnings = await keepTarball(tree, session.env);
  // It brings a YAML parser, which no other command needs.
  const { setUpWorkflow } = await import('./set-up-workflow.ts');
  warnings.push(
    ...(await setUpWorkflow(tree, session, { writes, updates: updateWorkflow, nx, pages, source })),
  );
  const notes = uncoveredModules(session).map(({ text, fix }) => `\nNote: ${text}\n  ${fix}`);
  return { warnings, summary: [describeCollections(session, nx), ...notes].join('\n') };
}

function describeCollections({ workspace: { projects }, options }: Session, nx: boolean): string {
  if (projects.length === 0)
    return `Found no Racket collections yet. Create one with: ${nx ? `nx g ${PLUGIN}:collection` : 'plt new'} NAME`;
  const width = Math.max(...projects.map(({ name }) => name.length));
  const { setup } = options.targets;
  const kind = projects.some((project) => project.kind === 'plain') ? 'project' : 'collection';
  return [
    `Found ${projects.length} Racket ${kind}${projects.length === 1 ? '' : 's'}:`,
    ...projects.map(({ name, root }) => `  ${name.padEnd(width)}  ${root}`).sort(),
    `To build: ${nx && setup ? `nx run-many -t ${setup}` : 'plt setup'}`,
  ].join('\n');
}
