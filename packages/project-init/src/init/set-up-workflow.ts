// The part of `init` that concerns GitHub Actions.
import type { Session } from '@plt/workspace-session';
import { carryOver } from './carry-over.ts';
import { MANIFEST, PLUGIN, specifierOf } from './manifest.ts';
import { newScript, SCRIPT, type PltSource } from './plt-source.ts';
import { racoTestsIn } from './existing-workflows.ts';
import { keepInClones } from './tarball.ts';
import type { Tree } from './tree.ts';
import { updateWorkflow, type Update } from './update-workflow.ts';
import { WEEKLY_FILE, weeklyWorkflow, WORKFLOW_FILE } from './weekly-workflow.ts';
import { usesGui, workflowFor } from './workflow.ts';

interface Request {
  /** Writes the workflows, if there is none of ours. */
  writes: boolean;
  /** Accepts the changes to one that an earlier version wrote. */
  updates: boolean;
  nx: boolean;
  pages: boolean;
  source: PltSource;
}

/** Gives warnings. */
export async function setUpWorkflow(tree: Tree, session: Session, request: Request): Promise<string[]> {
  const isNew = !tree.exists(WORKFLOW_FILE);
  const warnings = writeWorkflows(tree, session, request);
  const usesScript = tree.read(WORKFLOW_FILE, 'utf-8')?.includes(SCRIPT);
  const script = usesScript ? newScript(tree) : undefined;
  if (script === undefined) return warnings;
  if (!isNew && !request.updates && tree.exists(SCRIPT))
    return [
      ...warnings,
      `${SCRIPT} is another build of plt than this one, and is left as it is\n  hint: to replace it, run \`plt init --update-workflow\``,
    ];
  tree.write(SCRIPT, script);
  await keepInClones(tree, SCRIPT, 'The workflow runs this', session.env);
  return warnings;
}

function writeWorkflows(tree: Tree, session: Session, request: Request): string[] {
  const { writes, updates, nx, pages, source } = request;
  const racoTests = racoTestsIn(tree);
  const keepsFlag = racoTests.length > 0 && racoTests.every(({ onlySubmodules }) => onlySubmodules);
  const present = tree.read(WORKFLOW_FILE, 'utf-8');
  if (present !== null) {
    const update = updateWorkflow(present, { keepsFlag });
    if (update) return updates ? apply(tree, update) : [offer(update, nx)];
    return writes || (updates && !present.includes(SCRIPT))
      ? [`${WORKFLOW_FILE} exists, and is left as it is`]
      : [];
  }
  if (!writes)
    return updates ? [`there is no ${WORKFLOW_FILE} to update\n  hint: --workflow writes one`] : [];

  const carried = carryOver(tree, { onlyLinux: source.kind === 'download' });
  const gui = usesGui(session);
  const text = workflowFor(session.options, { source, nx, pages, onlySubmodules: keepsFlag, gui, carried });
  tree.write(WORKFLOW_FILE, text);
  const warnings = [...new Set(racoTests.map(({ file }) => file))].map(
    (file) => `${file} runs \`raco test\` too\n  hint: delete it once ${WORKFLOW_FILE} does all that it does`,
  );
  for (const [file, parts] of carried.leftBehind)
    warnings.push([`${WORKFLOW_FILE} lacks these parts of ${file}:`, ...parts].join('\n  - '));
  if (tree.exists(WEEKLY_FILE)) warnings.push(`${WEEKLY_FILE} exists, and is left as it is`);
  else tree.write(WEEKLY_FILE, weeklyWorkflow(text));
  if (source.kind === 'package' && !specifierOf(tree, PLUGIN))
    warnings.push(
      `${MANIFEST} does not list ${PLUGIN}, so the workflow cannot install it\n  hint: install it with \`npm install -D\`, and run this again`,
    );
  return warnings;
}

function offer({ changes }: Update, nx: boolean): string {
  const command = nx ? `nx g ${PLUGIN}:init --update-workflow` : 'plt init --update-workflow';
  return [
    `${WORKFLOW_FILE} is from an earlier version, and is left as it is. An update would:`,
    ...changes.map((change) => `  - ${change}`),
    `  hint: to accept, run \`${command}\`; it keeps your own edits`,
  ].join('\n');
}

function apply(tree: Tree, { files }: Update): string[] {
  if (WEEKLY_FILE in files && tree.exists(WEEKLY_FILE))
    return [
      `${WORKFLOW_FILE} is left as it is, because ${WEEKLY_FILE} exists\n  hint: rename that one, and run this again`,
    ];
  for (const [file, text] of Object.entries(files)) tree.write(file, text);
  return [];
}
