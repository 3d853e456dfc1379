// Running a step, on a disk and a Racket in memory.
import { UserError } from '@plt/user-error';
import { expect, test } from 'vitest';
import { describeMiss } from '../src/action/reasons.ts';
import { runAnew, runStep, whyRun, type Step } from '../src/action/step.ts';
import { machine } from './machine.ts';

/** Each run reads `in`, and writes to `out` the next of some texts, which nothing sees. */
function stepWriting(...texts: (string | Error)[]) {
  const { files, checkoutAt } = machine();
  const { action, perform, ask } = checkoutAt('/a/repo');
  const told: string[] = [];
  const verification = {
    record: (kind: string, name: string, difference = 'the same') =>
      told.push(`${kind} ${name}: ${difference}`),
  };
  const step = (more: Partial<Step<string>> = {}): Step<string> => ({
    kind: 'copy',
    name: 'out',
    action: action(),
    explain: (miss) => told.push(describeMiss(miss)),
    async run() {
      const out = texts.shift() ?? new Error('one run too many');
      if (out instanceof Error) throw out;
      return perform({ reads: ['in'], writes: { out } });
    },
    ...more,
  });
  const output = () => files.get('/a/repo/out');
  return { files, told, step, ask, output, verification, left: texts };
}

test('a step runs once, is restored from then on, and says why it runs again', async () => {
  const { files, told, step, output } = stepWriting('one', 'two');
  expect(await runStep(step())).toMatchObject({ result: 'made', made: { result: 'made' } });
  files.delete('/a/repo/out');
  expect(await whyRun(step().action)).toBeUndefined();
  expect(output()).toBeUndefined();
  expect([(await runStep(step())).made, output()]).toEqual([undefined, 'one']);
  files.set('/a/repo/in', 'edited');
  expect(await whyRun(step().action)).toMatchObject({ kind: 'input' });
  await runStep(step());
  expect([output(), told]).toEqual(['two', ['the store has no result for it', 'in has changed']]);
});

test('a step runs if its result cannot be put in place', async () => {
  const { step, output } = stepWriting('one', 'two');
  await runStep(step());
  await runStep(step({ restore: () => false }));
  expect(output()).toBe('two');
});

test('a run that hands over nothing is not stored', async () => {
  const { step, ask } = stepWriting();
  const { kind, name, action } = step();
  expect((await runAnew({ kind, name, action, run: async () => undefined })).trace.unseen).toBe(true);
  expect(await ask()).toBe('the store has no result for it');
});

test.for([
  ['agrees', ['one'], 'the same', 'one'],
  ['differs from run to run', ['two', 'three'], 'the same', 'one'],
  ['gives another output twice', ['two', 'two'], 'out differs', 'two'],
] as const)('verifying a step that %s', async ([, texts, difference, served]) => {
  const { files, told, step, output, verification, left } = stepWriting('one', ...texts);
  await runStep(step());
  const { confirmed } = await runStep(step(), verification);
  expect([told.slice(1), left, confirmed !== undefined]).toEqual([
    [`copy out: ${difference}`],
    [],
    served === 'one',
  ]);
  files.delete('/a/repo/out');
  await runStep(step());
  expect(output()).toBe(served);
});

test('a stored result is rejected if a new run fails, but not for a fault of our own', async () => {
  const { told, step, ask, verification } = stepWriting(
    'one',
    new TypeError('ours'),
    new UserError('theirs'),
  );
  await runStep(step());
  await expect(runStep(step(), verification)).rejects.toThrow('ours');
  expect(await ask()).toBe('reused');
  await expect(runStep(step(), verification)).rejects.toThrow('theirs');
  expect([told.at(-1), await ask()]).toEqual([
    'copy out: in a new process it fails',
    'its stored result has proved wrong here',
  ]);
});

test("a step's own comparison can decide at once, or find that the run shows nothing", async () => {
  const { told, step, verification } = stepWriting('one', 'two', 'two');
  await runStep(step());
  await runStep(step({ compare: () => undefined }), verification);
  await runStep(step({ compare: () => 'it is slower' }), verification);
  expect(told.slice(1)).toEqual(['copy out: it is slower']);
});
