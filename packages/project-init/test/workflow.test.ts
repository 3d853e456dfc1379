import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { racoTestsIn } from '../src/init/existing-workflows.ts';
import { PendingTree } from '../src/init/tree.ts';
import { updateWorkflow } from '../src/init/update-workflow.ts';
import { WEEKLY_FILE, weeklyWorkflow, WORKFLOW_FILE } from '../src/init/weekly-workflow.ts';

const EARLIER = readFileSync(new URL('samples/racket.v1.yml', import.meta.url), 'utf8');
const LINUX_STORE = 'path: ~/.cache/nx-plugin-plt\n';
const EVERY_STORE = `path: |
            ~/.cache/nx-plugin-plt
            ~/Library/Caches/nx-plugin-plt
            ~/AppData/Local/nx-plugin-plt
`;

test.each([
  ['run: raco test -x -p kiln', [true]],
  ['run: xvfb-run raco test -qx .', [true]],
  ['run: raco test --no-run-if-absent .', [true]],
  ['run: |\n    raco test \\\n      -x .', [true]],
  ['run: |\n    set -x\n    raco test -p kiln-x && bash -x other # not -x', [false]],
  ['run: raco test -x a; raco test --drdr b', [true, false]],
  ['name: raco test -x', []],
  ['run: |\n    # raco test -x', []],
  ['run: [', []],
])('the step %j has -x: %j', (step, expected) => {
  const tree = new PendingTree(import.meta.dirname);
  tree.write('.github/workflows/test.yaml', `steps:\n- ${step}\n`);
  expect(racoTestsIn(tree).map(({ onlySubmodules }) => onlySubmodules)).toEqual(expected);
});

test("an update keeps the user's edits, line ends and schedule, and is offered once", () => {
  const own = '      # For the database tests.\n      - run: sudo sh -x install.sh\n      - id: install\n';
  const edited = EARLIER.replace('      - id: install\n', own).replace('23 4', '5 6');
  const { changes, files = {} } = updateWorkflow(edited.replaceAll('\n', '\r\n'), { keepsFlag: false }) ?? {};
  const expected = edited
    .replace(/ {2}schedule:\n.*\n/, '')
    .replace(
      'request:\n',
      'request:\n  workflow_call:\n    inputs:\n      verify:\n        type: boolean\n        default: false\n',
    )
    .replace('1G\n', () => '1G\n  PLT_VERIFY: ${{ inputs.verify }}\n')
    .replace('docs -x', 'docs')
    .replaceAll(LINUX_STORE, EVERY_STORE)
    .replace(/ +# Once a week.*\n.*\n.*\n/, '');
  expect(changes).toEqual(
    ['drop -x', WEEKLY_FILE, 'macOS and Windows'].map((part) => expect.stringContaining(part)),
  );
  expect(files[WORKFLOW_FILE]).toBe(expected.replaceAll('\n', '\r\n'));
  expect(parse(files[WEEKLY_FILE] ?? '').on.schedule).toEqual([{ cron: '5 6 * * 1' }]);
  expect(updateWorkflow(EARLIER, { keepsFlag: true })?.files[WORKFLOW_FILE]).toContain('docs -x\n');
  expect(updateWorkflow(expected.replace('test docs', 'test docs -x'), { keepsFlag: false })).toBeUndefined();
});

test("a later workflow gets the store's other folders, and keeps its -x and the user's own caches", () => {
  const own = '      - uses: actions/cache@v6\n        with:\n          path: ~/.cache/fonts\n';
  const current = `${updateWorkflow(EARLIER, { keepsFlag: true })?.files[WORKFLOW_FILE]}${own}`;
  const update = (text: string) => updateWorkflow(text, { keepsFlag: false });
  expect(update(current.replaceAll(EVERY_STORE, LINUX_STORE))).toEqual({
    changes: [expect.stringContaining('macOS and Windows')],
    files: { [WORKFLOW_FILE]: current },
  });
  const more = 'path: |\n            data\n';
  const { files } =
    update(current.replaceAll(EVERY_STORE, `${more}            ~/.cache/nx-plugin-plt\n`)) ?? {};
  expect(files?.[WORKFLOW_FILE]).toBe(current.replaceAll('path: |\n', more));
  expect(update(current)).toBeUndefined();
});

test.each(['mine', '', 'on: [', 'on:\n  push:\njobs:\n  a:\n    steps:\n      - run: plt ci -x\n'])(
  'a workflow that we did not write, such as %j, gets no update',
  (text) => expect(updateWorkflow(text, { keepsFlag: false })).toBeUndefined(),
);

test('the weekly workflow allows all that any job of the called one asks for', () => {
  const called = `${EARLIER}  pages:\n    permissions: { pages: write }\n  other:\n    permissions: { pages: read }\n`;
  expect(parse(weeklyWorkflow(called)).permissions).toEqual({ contents: 'read', pages: 'write' });
});
