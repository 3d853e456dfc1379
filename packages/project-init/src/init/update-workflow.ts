// Brings a workflow that an earlier version wrote up to date. It edits the document, so the user's own changes stay.
import { isMap, isScalar, isSeq, parseDocument, visit, type Document } from 'yaml';
import { commandsIn } from './existing-workflows.ts';
import { CALL, VERIFY_VALUE, WEEKLY_FILE, weeklyWorkflow, WORKFLOW_FILE } from './weekly-workflow.ts';
import { STORE_FOLDERS } from './workflow-job.ts';

export interface Update {
  /** A sentence for each change. */
  changes: string[];
  /** The new texts, by file. */
  files: Record<string, string>;
}

const STORE = '~/.cache/nx-plugin-plt';
const JOB = /\b(plt ci|nx run-many)\b/;
const FLAG = / -x(?!\S)/;
const WEEKLY_CONDITION = "github.event_name == 'schedule'";

/** Undefined if the workflow is not one of ours, or lacks nothing. `keepsFlag` leaves `-x` in. */
export function updateWorkflow(text: string, { keepsFlag }: { keepsFlag: boolean }): Update | undefined {
  const document = parseDocument(text);
  const isOurs = document.errors.length === 0 && text.includes(STORE) && isMap(document.get('on'));
  if (!isOurs) return undefined;

  const { schedule, workflow_call: call } = (document.toJS() as { on: Record<string, unknown> }).on;
  // The version that brought `workflow_call` writes -x only on purpose.
  const isFirstVersion = call === undefined;
  const movesCheck = isFirstVersion && schedule !== undefined && removeWeeklySteps(document);
  const changes = isFirstVersion && !keepsFlag ? dropFlag(document) : [];
  if (movesCheck) {
    document.deleteIn(['on', 'schedule']);
    document.setIn(['on', 'workflow_call'], document.createNode(CALL));
    if (!isMap(document.get('env'))) document.set('env', document.createNode({}));
    document.setIn(['env', 'PLT_VERIFY'], VERIFY_VALUE);
    changes.push(
      `move the weekly check to ${WEEKLY_FILE}, since GitHub switches off a workflow with a schedule after 60 days without a commit`,
    );
  }
  if (addStoreFolders(document))
    changes.push(`cache the store on macOS and Windows too, since only Linux has it in ${STORE}`);
  if (changes.length === 0) return undefined;

  const updated = document.toString({ lineWidth: 0, flowCollectionPadding: false });
  return {
    changes,
    files: {
      [WORKFLOW_FILE]: text.includes('\r\n') ? updated.replace(/\r?\n/g, '\r\n') : updated,
      ...(movesCheck && { [WEEKLY_FILE]: weeklyWorkflow(updated, schedule) }),
    },
  };
}

/** Gives a sentence for each command that had it. */
function dropFlag(document: Document): string[] {
  const hasFlag = (line: string): boolean => JOB.test(line) && FLAG.test(line);
  return commandsIn(document).flatMap((command) => {
    const lines = command.value.split('\n');
    command.value = lines.map((line) => (hasFlag(line) ? line.replace(FLAG, '') : line)).join('\n');
    return lines
      .filter(hasFlag)
      .map(
        (line) => `drop -x from \`${line.trim()}\`, since -x skips every file that has no \`test\` submodule`,
      );
  });
}

/** Says whether any step that caches the store lacked one of its folders. */
function addStoreFolders(document: Document): boolean {
  let found = false;
  visit(document, {
    Map(_, step) {
      const path = step.getIn(['with', 'path'], true);
      if (!String(step.get('uses')).startsWith('actions/cache') || !isScalar(path)) return;
      const folders = String(path.value)
        .trim()
        .split(/\s*\n\s*/);
      const lacking = STORE_FOLDERS.filter((folder) => !folders.includes(folder));
      if (!folders.includes(STORE) || lacking.length === 0) return;
      path.value = `${[...folders, ...lacking].join('\n')}\n`;
      path.type = 'BLOCK_LITERAL';
      found = true;
    },
  });
  return found;
}

/** Says whether there was any. */
function removeWeeklySteps(document: Document): boolean {
  const isWeekly = (step: unknown): boolean =>
    isMap(step) &&
    step.get('if') === WEEKLY_CONDITION &&
    /\bplt ci\b.* --verify\b/.test(String(step.get('run')));
  let found = false;
  visit(document, {
    Pair(_, { key, value }) {
      if (!isScalar(key) || key.value !== 'steps' || !isSeq(value) || !value.items.some(isWeekly)) return;
      value.items = value.items.filter((step) => !isWeekly(step));
      found = true;
    },
  });
  return found;
}
