import { expect, test } from 'vitest';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { observe, runTasks } from './harness/observe.ts';
import { PATIENTLY, processesOf } from './harness/processes.ts';
import { base, computed, THREE_COLLECTIONS } from './harness/sources.ts';

/** Compiling `gate` makes the file `../started`, and then spins while there is a file `../hold`. */
const GATED = {
  ...THREE_COLLECTIONS,
  'collects/gate/main.rkt': computed(`(let ([outside (lambda (name) (build-path 'up 'up 'up name))])
  (close-output-port (open-output-file (outside "started") #:exists 'truncate))
  (let spin () (when (file-exists? (outside "hold")) (spin)))
  1)`),
};

async function startHeld(workspace: Workspace, program: string, args: string[]) {
  workspace.remove('../started');
  workspace.write('../hold', '');
  const running = workspace.start(program, args);
  await expect.poll(() => workspace.exists('../started'), PATIENTLY).toBe(true);
  return running;
}

async function expectSound(workspace: Workspace) {
  expect(await observe(workspace, ['report value', 'gate value'])).toEqual({
    values: ['11', '1'],
    fromSource: [],
  });
}

test('no worker outlives Ctrl-C or SIGKILL, and the next run is right', async () => {
  const workspace = await createWorkspace(GATED);
  const gone = () => expect.poll(() => processesOf(workspace), PATIENTLY).toEqual([]);
  await (await startHeld(workspace, 'nx', ['run-many', '-t', 'setup'])).stop('SIGINT');
  await gone();
  // Only the command itself is killed here, so its children must notice by themselves.
  for (const [program, ...args] of [
    ['plt', 'setup'],
    ['nx', 'run-many', '-t', 'setup'],
  ] as const) {
    process.kill(Number((await startHeld(workspace, program, args)).pid), 'SIGKILL');
    await gone();
  }
  workspace.remove('../hold');
  await runTasks(workspace);
  await expectSound(workspace);
});

test('a build killed at any moment leaves nothing that misleads the next', async () => {
  const workspace = await createWorkspace(THREE_COLLECTIONS);
  for (const [round, moment] of [
    /compiling/,
    /compiling .*tally/,
    /tally: compiled/,
    /compiling .*report\/main/,
  ].entries()) {
    workspace.write('collects/tally/main.rkt', base(`(provide start) (define start ${round})`));
    const running = workspace.start('plt', ['setup', '-v']);
    await running.waitFor(moment);
    await running.stop('SIGKILL');
    workspace.write('collects/tally/main.rkt', THREE_COLLECTIONS['collects/tally/main.rkt']);
    await workspace.plt(['setup']);
    expect(await observe(workspace, ['report value'])).toEqual({ values: ['11'], fromSource: [] });
  }
  expect(workspace.list('collects').filter((file) => !/\.(rkt|zo|dep)$/.test(file))).toEqual([]);
});

test('a second build waits for the first, a slow module is named, and an edit meanwhile is not lost', async () => {
  const workspace = await createWorkspace(GATED);
  const first = await startHeld(workspace, 'nx', ['run-many', '-t', 'setup']);
  const second = workspace.start('plt', ['setup']);
  await second.waitFor(/waiting for another build of this workspace/);
  await first.waitFor(/still compiling collects\/gate\/main.rkt \(\d+ s\)/);
  workspace.write('collects/gate/main.rkt', base('(provide value) (define value 1)'));
  workspace.remove('../hold');
  expect((await first.result).output).toContain('collects/gate/main.rkt: changed while');
  expect((await second.result).exitCode).toBe(0);
  await expectSound(workspace);
});

test('a disk that takes no more fails the build clearly, and the next run is right', async () => {
  const workspace = await createWorkspace(GATED);
  // A limit on the size of files makes writes fail part of the way, as a full disk does.
  const limited = (blocks: number) =>
    workspace.run('sh', ['-c', `trap '' XFSZ; ulimit -f ${blocks}; exec plt setup`], { reject: false });
  for (const blocks of [0, 2, 4]) {
    const { exitCode, output } = await limited(blocks);
    expect([exitCode, output]).toEqual([1, expect.stringMatching(/file too large|SIGXFSZ/i)]);
    expect(output).not.toMatch(/^\s+at /m);
    await workspace.plt(['setup']);
    await expectSound(workspace);
    await workspace.plt(['setup', '--clean']);
  }
});
