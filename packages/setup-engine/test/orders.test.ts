// The order of modules and of test files, on work that is only promises. The tests decide when each piece ends.
import { setImmediate } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { Schedule } from '../../collection-setup/src/compile/schedule.ts';
import { ModuleWalk } from '../../collection-setup/src/compile/module-walk.ts';
import { TestOrder } from '../../test-runner/src/test-order.ts';
import { Scheduler } from '../../workspace-session/src/session/scheduler.ts';

describe('modules', () => {
  type Graph = Record<string, string[]>;
  async function build(
    imports: Graph,
    {
      expected = imports,
      jobs = 2,
      stored = [] as string[],
      broken = [] as string[],
      milliseconds = {},
    } = {},
  ) {
    const states = new Map<string, 'ok' | 'failed'>();
    const log: string[] = [];
    const schedule = new Schedule(Object.keys(imports), {
      needsOf: (file) => expected[file] ?? [],
      millisecondsOf: (file) => milliseconds[file] ?? 1,
    });
    const scheduler = new Scheduler(jobs);
    await new ModuleWalk(
      schedule,
      {
        stateOf: (file) => states.get(file),
        review: () => ({ current: false }),
        restore: async (file) => stored.includes(file) && Boolean(states.set(file, 'ok')),
        async compile(file, _job, settle) {
          log.push(`start ${file}`);
          const answers = [];
          for (const other of imports[file]) answers.push(await settle(other));
          const fault = broken.includes(file) ? 'error' : answers.find((answer) => answer !== 'ok');
          states.set(file, fault ? 'failed' : 'ok');
          log.push(`${fault ?? 'end'} ${file}`);
        },
        queued: () => undefined,
        idle: () => undefined,
        release: async () => undefined,
        settled: () => undefined,
      },
      (rank, task) => scheduler.run({ rank }, task),
    ).run();
    return log;
  }

  test('the longest chain starts first, and what the store has is not compiled', async () => {
    const imports = { short: [], low: [], high: ['low'], kept: [] };
    const log = await build(imports, {
      jobs: 1,
      stored: ['kept'],
      milliseconds: { short: 5, low: 3, high: 3 },
    });
    expect(log.filter((line) => line.startsWith('start'))).toEqual([
      'start low',
      'start short',
      'start high',
    ]);
  });

  test('an import that nobody expected is compiled once, before its dependents end', async () => {
    for (const jobs of [1, 2, 3]) {
      const log = await build(
        { a: ['c'], b: ['c'], c: [] },
        { expected: {}, jobs, milliseconds: { a: 9, b: 8 } },
      );
      expect(log.filter((line) => line === 'start c')).toHaveLength(1);
      expect(log.filter((line) => line.startsWith('end'))[0]).toBe('end c');
    }
  });

  test('a cycle across jobs fails its modules and does not hang', async () => {
    const log = await build({ a: ['b'], b: ['a'], c: [] }, { expected: {}, jobs: 3 });
    expect(
      log
        .filter((line) => !line.startsWith('start'))
        .map((line) => line.split(' ')[0])
        .sort(),
    ).toEqual(['cycle', 'end', 'failed']);
  });

  test('a failure stops its dependents alone', async () => {
    const log = await build({ low: [], high: ['low'], other: [] }, { broken: ['low'] });
    expect(log.filter((line) => !line.startsWith('start')).sort()).toEqual([
      'end other',
      'error low',
      'failed high',
    ]);
  });
});

describe('test files', () => {
  /** A file fails if it `reads` a path that is absent. Paths that start with `/` are outside the workspace. */
  type File = {
    name: string;
    writes?: string;
    reads?: string;
    stored?: boolean;
    slow?: boolean;
    endless?: boolean;
  };
  async function run(files: File[], present: string[] = []) {
    const disk = new Set(present);
    const [ran, told] = [[] as string[], [] as string[]];
    const resultOf = (file: File, reused: boolean) => {
      const saw = file.reads === undefined || disk.has(file.reads);
      return { file, reused, saw, failed: !saw };
    };
    const scheduler = new TestOrder<File, ReturnType<typeof resultOf>>(files, {
      lookUp: async (file) => (file.stored && resultOf(file, true).saw ? resultOf(file, true) : undefined),
      prepare: async (wanted) => ({
        together: wanted.toSorted((a, b) => Number(!a.slow) - Number(!b.slow)),
      }),
      async run(file, alone, holdsUp) {
        if (file.writes && !alone) return undefined;
        if (file.endless && !alone) {
          await setImmediate();
          if (holdsUp?.()) return undefined;
        }
        ran.push(file.name);
        if (file.writes) disk.add(file.writes);
        return resultOf(file, false);
      },
      missingOutputs: ({ file: { writes }, reused }) =>
        reused && writes && writes[0] !== '/' && !disk.has(writes) ? [writes] : [],
      restore: ({ file }) => Boolean(disk.add(file.writes ?? '')),
      waitsFor: (file, paths) => file.stored === true && paths.includes(file.reads ?? ''),
      changed: ({ file: { reads }, saw }) => (reads && disk.has(reads) !== saw ? reads : undefined),
      lacks: (reader, { file: { writes = '' } }) => reader.file.reads === writes && !disk.has(writes),
      hasLeftProcess: () => Promise.resolve(false),
      mayBeEarly: () => true,
      concluded: ({ file, failed }) => void told.push(`${failed ? 'FAIL' : 'pass'} ${file.name}`),
      again: () => undefined,
    });
    await scheduler.run();
    const failed = scheduler.results.flatMap((result) => (result.failed ? result.file.name : []));
    return { ran, failed, toldFailures: told.filter((line) => line.startsWith('FAIL')).length };
  }
  const [writer, reader, other] = [{ name: 'a', writes: 'x' }, { name: 'b', reads: 'x' }, { name: 'c' }];

  test('the most urgent start first, and those that write go last, in their order', async () => {
    const files = [writer, { name: 'b' }, { name: 'c', writes: 'y' }, { name: 'd', slow: true }];
    expect((await run(files)).ran).toEqual(['d', 'b', 'a', 'c']);
  });

  test('a reader that ran before its writer runs again, and its failure is never told', async () => {
    expect(await run([writer, reader])).toEqual({ ran: ['b', 'a', 'b'], failed: [], toldFailures: 0 });
  });

  test('a file that does not end gives way to an earlier writer, reused or not, and to no later one', async () => {
    const endless = { ...reader, endless: true };
    expect((await run([writer, endless])).ran).toEqual(['a', 'b']);
    expect((await run([{ ...writer, stored: true }, endless, other])).ran).toEqual(['c', 'b']);
    expect((await run([other, endless, writer])).ran).toEqual(['c', 'b', 'a']);
  });

  test('a reader that comes before its writer fails, whether or not the writer is reused', async () => {
    for (const stored of [true, false])
      expect(await run([other, reader, { ...writer, stored }])).toMatchObject({
        failed: ['b'],
        toldFailures: 1,
      });
  });

  test("a reused writer's output lets its reader be reused too", async () => {
    const files = [{ ...writer, stored: true }, { ...reader, stored: true }, other, { name: 'd' }];
    expect(await run(files)).toMatchObject({ ran: ['c', 'd'], failed: [] });
  });

  test('a reused writer runs after all if a reader lacks what it left outside, and only then', async () => {
    const outside = { name: 'a', writes: '/x', stored: true };
    expect(await run([outside, { name: 'b', reads: '/x' }])).toEqual({
      ran: ['b', 'a', 'b'],
      failed: [],
      toldFailures: 0,
    });
    expect((await run([outside, other])).ran).toEqual(['c']);
  });
});
