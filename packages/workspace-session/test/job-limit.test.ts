import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { JobLimit } from '../src/session/job-limit.ts';

test.for([1, 2])('no more than %i run at once, though some fail and some wait for others', async (jobs) => {
  const limit = new JobLimit(jobs);
  let [running, most] = [0, 0];
  const busy = async () => {
    most = Math.max(most, ++running);
    await setImmediate();
    running--;
  };
  const waits = () => limit.run((waitFor) => waitFor(limit.run(busy)).then(busy));
  const fails = () => limit.run(() => busy().then(() => Promise.reject(new Error('fault'))));
  const ends = await Promise.allSettled([waits(), waits(), fails(), limit.run(busy), limit.run(busy)]);
  expect(ends.map(({ status }) => status === 'fulfilled')).toEqual([true, true, false, true, true]);
  expect(most).toBe(jobs);
});
