import { expect, test } from 'vitest';
import { createWorkspace } from './harness/index.ts';

test.for([
  { rules: 'the rule that init adds', rule: '/.setup-plt\n' },
  { rules: 'no rule for .setup-plt', rule: '' },
])("the first build of a checkout leaves Nx's daemon running, with $rules", async ({ rule }) => {
  const workspace = await createWorkspace({
    '.gitignore': `node_modules\ncompiled/\n.nx/\n${rule}`,
    'collects/tally/main.rkt': '#lang racket/base\n',
  });
  const setup = () => workspace.run('nx', ['run-many', '-t', 'setup'], { env: { NX_DAEMON: 'true' } });
  await setup();
  const daemon = workspace.read(workspace.daemonRecord);
  expect(workspace.exists('collects/tally/compiled/main_rkt.zo')).toBe(true);
  expect((await setup()).output).toContain('1 out of 2 tasks');
  expect(workspace.read(workspace.daemonRecord)).toBe(daemon);
  expect((await workspace.plt(['doctor'], { reject: false })).output.includes('/.setup-plt')).toBe(
    rule === '',
  );
});
