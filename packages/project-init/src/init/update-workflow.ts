// Brings a workflow that an earlier version wrote up to date. It edits the document, so the user's own changes stay.
import { isMap, isScalar, isSeq, parseDocument, visit, type Document } from 'yaml';
import { commandsIn } from './existing-workflows.ts';
import { CALL, VERIFY_VALUE, WEEKLY_FILE, weeklyWorkflow, WORKFLOW_FILE } from './weekly-workflow.ts';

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
  if (!isOurs || document.hasIn(['on', 'workflow_call'])) return undefined;

  const schedule = (document.toJS() as { on: { schedule?: unknown } }).on.schedule;
  const movesCheck = schedule !== undefined && removeWeeklySteps(document);
  const flagged = keepsFlag
    ? []
    : commandsIn(document).filter(({ value }) => JOB.test(value) && FLAG.test(value));
  if (!movesCheck && flagged.length === 0) return undefined;

  const changes: string[] = [];
  for (const command of flagged) {
    const lines = command.value.split('\n');
    for (const line of lines.filter((each) => JOB.test(each) && FLAG.test(each)))
      changes.push(
        `drop -x from \`${line.trim()}\`, since -x skips every file that has no \`test\` submodule`,
      );
    command.value = lines.map((line) => (JOB.test(line) ? line.replace(FLAG, '') : line)).join('\n');
  }
  if (movesCheck) {
    document.deleteIn(['on', 'schedule']);
    document.setIn(['on', 'workflow_call'], document.createNode(CALL));
    if (!isMap(document.get('env'))) document.set('env', document.createNode({}));
    document.setIn(['env', 'PLT_VERIFY'], VERIFY_VALUE);
    changes.push(
      `move the weekly check to ${WEEKLY_FILE}, since GitHub switches off a workflow with a schedule after 60 days without a commit`,
    );
  }
  const updated = document.toString({ lineWidth: 0, flowCollectionPadding: false });
  return {
    changes,
    files: {
      [WORKFLOW_FILE]: text.includes('\r\n') ? updated.replace(/\r?\n/g, '\r\n') : updated,
      ...(movesCheck && { [WEEKLY_FILE]: weeklyWorkflow(updated, schedule) }),
    },
  };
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
