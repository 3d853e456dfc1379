import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Scheduler } from '../src/session/scheduler.ts';

/** Work that counts how much of it runs at once. */
function counter() {
  const seen = { running: 0, most: 0 };
  const busy = async () => {
    seen.most = Math.max(seen.most, ++seen.running);
    for (let turn = 0; turn < 3; turn++) await setImmediate();
    seen.running--;
  };
  return { seen, busy };
}

function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

test.for([1, 2])('no more than %i run at once, though some fail and some wait for others', async (limit) => {
  const scheduler = new Scheduler(limit);
  const { seen, busy } = counter();
  const plain = () => scheduler.run({ rank: 0 }, busy);
  const waits = () => scheduler.run({ rank: 1 }, (waitFor) => waitFor(plain()).then(busy));
  const fails = () => scheduler.run({ rank: 0 }, () => busy().then(() => Promise.reject(new Error('fault'))));
  const ends = await Promise.allSettled([waits(), waits(), fails(), plain(), plain()]);
  expect(ends.map(({ status }) => status === 'fulfilled')).toEqual([true, true, false, true, true]);
  expect(seen.most).toBe(limit);
});

test('the longest path starts first, whatever its kind, and equals start in their order', async () => {
  const scheduler = new Scheduler(1);
  const started = [];
  const ranks = { 'short test': 1, module: 50, manual: 900, 'other test': 1 };
  await Promise.all(
    Object.entries(ranks).map(([name, rank]) =>
      scheduler.run({ rank, pool: { name, limit: 1 } }, async () => started.push(name)),
    ),
  );
  expect(started).toEqual(['manual', 'module', 'short test', 'other test']);
});

test.for([
  [4, 1],
  [2, 3],
])('under a limit of %i, a pool of %i has its own', async ([limit, own]) => {
  const scheduler = new Scheduler(limit);
  const { seen, busy } = counter();
  const task = { rank: 0, pool: { name: 'test', limit: own } };
  await Promise.all(Array.from({ length: 6 }, () => scheduler.run(task, busy)));
  expect(seen.most).toBe(own);
});

test('spare work takes a place that the build leaves free, but never the last', async () => {
  const scheduler = new Scheduler(2);
  const [over, begun, ended] = [gate(), gate(), gate()];
  const started = [];
  const spare = (name) =>
    scheduler.runIfSpare({ rank: 0 }, over.opened, async () => {
      started.push(name);
      begun.open();
      await ended.opened;
    });
  const [first, second] = [spare('first'), spare('second')];
  await begun.opened;
  await scheduler.run({ rank: 0 }, async () => started.push('module'));
  over.open();
  await second;
  ended.open();
  await first;
  expect(started).toEqual(['first', 'module']);
});

test('spare work goes before a module only if its path is longer, and never under a limit of 1', async () => {
  const order = async (limit) => {
    const scheduler = new Scheduler(limit);
    const started = [];
    const modules = Promise.all(
      [1, 2, 3].map(() => scheduler.run({ rank: 50 }, async () => void started.push('module'))),
    );
    await Promise.all(
      [5, 5000].map((rank) => scheduler.runIfSpare({ rank }, modules, async () => void started.push(rank))),
    );
    await modules;
    return started;
  };
  expect(await order(2)).toEqual([5000, 'module', 'module', 'module']);
  expect(await order(1)).toEqual(['module', 'module', 'module']);
});
